// The docs must keep working: their commands are run, and their code is the examples' own.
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
    int commands = 0;
    for (const std::string& block : blocks_in(page, "sh")) {
      for (const std::string& line : split_lines(block)) {
        const Reply reply = run(line);
        EXPECT_EQ(reply.status, contains(line, "# exits 1") ? 1 : 0) << line << "\n" << reply.err;
        ++commands;
      }
    }
    EXPECT_GT(commands, 4);
  }
};

TEST_F(Docs, TheLessonPlanRuns) {
  if (UNDER_QEMU) GTEST_SKIP() << "the lesson is about real hardware";
  if (run("fenceline run SB -n 1 --cpus 0,0").status != 0) GTEST_SKIP() << "the lesson names CPU 0";
  follow("docs/lesson-plan.md");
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
  follow("docs/long-runs.md");
  EXPECT_FALSE(mentions(run("fenceline compare part*.json").err, "Shard"));
  EXPECT_TRUE(mentions(run("fenceline compare part[124].json").err, "Shard 3 of 4 is missing"));
}

TEST_F(Docs, TheLibrarysExampleIsTheCompiledOne) {
  EXPECT_EQ(blocks_in("docs/library.md", "cpp").at(0), project_file("examples/store_buffering.cpp"));
}

}  // namespace
}  // namespace fenceline
