// The docs must keep working: their commands are run, and their code is the examples' own.
#include <regex>
#include <span>

#include "harness.hpp"

namespace fenceline {
namespace {

Strings blocks_in(const std::string& page, const std::string& language) {
  Strings blocks;
  bool inside = false;
  for (const std::string& line : split_lines(project_file(page))) {
    if (line.starts_with("```")) {
      inside = line == "```" + language;
      if (inside) blocks.emplace_back();
    } else if (inside) {
      blocks.back() += line + "\n";
    }
  }
  return blocks;
}

class Docs : public Shell {
 protected:
  void follow(const std::string& page) {
    // As in a clone, but with the program that is under test.
    write("scripts/run", "#!/bin/sh\nexec fenceline \"$@\"\n");
    ASSERT_EQ(run("chmod +x scripts/run && cp -R \"$PROJECT/examples\" .").status, 0);
    int commands = 0;
    for (const std::string& block : blocks_in(page, "sh")) {
      for (const std::string& line : split_lines(block)) {
        const Reply reply = run(line);
        EXPECT_EQ(reply.status, contains(line, "# exits 1") ? 1 : 0) << line << "\n" << reply.err;
        ++commands;
      }
    }
    EXPECT_GT(commands, 2);
  }
};

TEST_F(Docs, TheLessonPlanRuns) {
  if (UNDER_QEMU) GTEST_SKIP() << "the lesson is about real hardware";
  if (run("fenceline run SB -n 1 --cpus 0,0").status != 0) GTEST_SKIP() << "the lesson names CPU 0";
  follow("docs/lesson-plan.md");
}

TEST_F(Docs, TheReadmeAndTheSimulationPageRun) {
  if (!CAN_SIMULATE) GTEST_SKIP() << "this build has no simulation";
  follow("README.md");
  follow("docs/simulation.md");
}

using DocsOnIdleCores = OnIdleCores<>;

// Only the figures may differ.
TEST_F(DocsOnIdleCores, TheFirstPageShowsWhatIsPrinted) {
  if (!CAN_SIMULATE || !contains(run("fenceline machine").out, "tso")) GTEST_SKIP() << "the page shows Linux on x86";
  if (run("fenceline run SB -n 1 --cpus 0,1").status != 0) GTEST_SKIP() << "the page names CPUs 0 and 1";
  const auto without_figures = [](const std::string& text) {
    const std::string masked = std::regex_replace(text, std::regex(R"( \(?<?\d[\d,.]*[kMG]?(?=[ /%\n]|$))"), " N");
    return std::regex_replace(masked, std::regex(" +"), " ");
  };
  const Strings blocks = blocks_in("docs/reordering.md", "console");
  EXPECT_EQ(blocks.size(), 6U);
  for (const std::string& block : blocks) {
    const Strings lines = split_lines(block);
    const std::string printed = without_figures(run("cd \"$PROJECT\" && " + lines.at(0).substr(2)).out);
    for (const std::string& line : std::span(lines).subspan(1))
      EXPECT_TRUE(line == "..." || mentions(printed, without_figures(line))) << line << "\n" << printed;
  }
}

TEST_F(Docs, EveryLinkLeadsSomewhere) {
  Strings pages{"README.md"};
  for (const auto& entry : fs::directory_iterator(fs::path(PROJECT) / "docs"))
    if (entry.path().extension() == ".md") pages.push_back("docs/" + entry.path().filename().string());
  const std::regex link(R"(\]\((?!https:)([^ )#]*)#?([^ )]*)\))");
  for (const std::string& page : pages) {
    const std::string text = project_file(page);
    for (std::sregex_iterator found(text.begin(), text.end(), link), end; found != end; ++found) {
      const fs::path own = fs::path(PROJECT) / page;
      const fs::path target = found->length(1) == 0 ? own : own.parent_path() / found->str(1);
      ASSERT_TRUE(fs::exists(target)) << page << ": " << found->str();
      const std::string heading = "# " + replace_all(found->str(2), "-", " ") + "\n";
      EXPECT_TRUE(found->length(2) == 0 || contains(lower_case(read_file(target)), heading)) << page << found->str();
    }
  }
}

TEST_F(Docs, WritingATestRuns) {
  write("handoff.litmus", blocks_in("docs/writing-tests.md", "c").at(0));
  follow("docs/writing-tests.md");
}

TEST_F(Docs, TheKernelPageRuns) {
  write("mp.litmus", blocks_in("docs/kernel.md", "c").at(0));
  follow("docs/kernel.md");
}

TEST_F(Docs, LongRunsRunWithLocalJobSlots) {
  if (run("command -v parallel").status != 0) GTEST_SKIP() << "GNU parallel is not installed";
  write("machines", ":\n");
  follow("docs/results.md");
  EXPECT_FALSE(mentions(run("fenceline compare part*.json").err, "Shard"));
  EXPECT_TRUE(mentions(run("fenceline compare part[124].json").err, "Shard 3 of 4 is missing"));
}

TEST_F(Docs, TheLibrarysExampleIsTheCompiledOne) {
  EXPECT_EQ(blocks_in("docs/library.md", "cpp").at(0), project_file("examples/store_buffering.cpp"));
}

}  // namespace
}  // namespace fenceline
