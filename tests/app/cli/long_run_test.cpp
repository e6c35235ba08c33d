// Signals, saving as the run goes, --resume and --shard.
#include <fmt/format.h>

#include <set>

#include "base/support/growing_file.hpp"
#include "harness.hpp"
#include "record/file/result_file.hpp"

namespace fenceline {
namespace {

class LongRun : public Shell {
 protected:
  Results saved(const std::string& name) const { return read_results(read(name), name); }

  // Sends the signal once the first run is in the file.
  int stop_with(const std::string& signal) const {
    return run("rm -f r.json; fenceline run SB MP -t 100ms -o r.json & until [ -s r.json ]; do sleep 0.02; done; kill "
               "-" +
               signal + " $!; wait $!")
        .status;
  }
};

TEST_F(LongRun, EverySignalLeavesAWholeFileThatSaysItIsIncomplete) {
  for (const auto& [signal, status] : {std::pair{"TERM", 143}, {"HUP", 129}, {"KILL", 137}}) {
    EXPECT_EQ(stop_with(signal), status);
    EXPECT_TRUE(saved("r.json").interrupted) << signal;
    EXPECT_FALSE(saved("r.json").runs.empty()) << signal;
  }
  EXPECT_TRUE(mentions(run("fenceline compare r.json").err, "incomplete"));
}

TEST_F(LongRun, ResumeKeepsFinishedRunsAndDoesTheRestOnce) {
  stop_with("TERM");
  const Results before = saved("r.json");
  ASSERT_EQ(run("fenceline run SB MP -t 100ms -o r.json --resume").status, 0);
  const Results after = saved("r.json");
  EXPECT_FALSE(after.interrupted);
  EXPECT_EQ(after.runs.size(), 18U);
  EXPECT_EQ(after.runs[0].iterations, before.runs[0].iterations);

  EXPECT_TRUE(std::ranges::none_of(after.runs, &RunRecord::interrupted));
}

TEST_F(LongRun, ResumeNamesWhatChangedAndLeavesTheFileAlone) {
  const auto refusal = [&](const std::string& arguments) {
    const std::string before = read("r.json");
    const Reply reply = run("fenceline run t.litmus -n 100 -o r.json --resume " + arguments);
    EXPECT_EQ(reply.status, 2);
    EXPECT_EQ(read("r.json"), before);
    return reply.err;
  };
  run("fenceline show SB > t.litmus && fenceline run t.litmus -n 100 -o r.json --resume");
  EXPECT_TRUE(mentions(refusal("--shard 1/2"), "shard"));
  Results elsewhere = saved("r.json");
  elsewhere.machine.cpu = "Z80";
  const std::string original = read("r.json");
  write("r.json", write_results(elsewhere));
  EXPECT_TRUE(mentions(refusal(""), "cpu is 'Z80'"));
  write("r.json", original);
  write("t.litmus", replace_all(read("t.litmus"), "relaxed", "seq_cst"));
  EXPECT_TRUE(mentions(refusal(""), "SB has changed"));
  EXPECT_TRUE(mentions(run("fenceline run SB --resume").err, "-o FILE.json"));
}

TEST_F(LongRun, AFullDiskLeavesTheLastWholeFile) {
  const Reply reply = run("(ulimit -f 40; fenceline run SB MP -n 100 -o r.json 2>&1) | cat");
  EXPECT_TRUE(mentions(reply.out, "cannot write"));
  EXPECT_TRUE(saved("r.json").interrupted);
}

TEST_F(LongRun, ShardsHoldEveryRunOnceInWhateverOrderTheTestsAreNamed) {
  std::multiset<std::string> titles;
  for (int shard = 1; shard <= 4; ++shard) {
    const Results part = results_of(fmt::format("{} -n 10 --shard {}/4", shard % 2 ? "SB MP" : "MP SB", shard));
    EXPECT_EQ(part.runs.size(), shard <= 2 ? 5U : 4U);
    for (const RunRecord& run : part.runs) titles.insert(variant_title(run.test, run.order, run.fence));
  }
  EXPECT_EQ(std::set(titles.begin(), titles.end()).size(), 18U);
  EXPECT_TRUE(results_of("SB -n 10 --shard 10/10").runs.empty());
  for (const std::string bad : {"0/2", "3/2", "1", "1/0", "a/b", "1/2/3", "1/99999999999999999999"})
    EXPECT_TRUE(mentions(run("fenceline run SB --shard " + bad).err, "is not a shard"));
}

TEST(GrowingFile, IsWholeAfterEverySaveAndLeavesNothingBehind) {
  const ScratchFolder folder;
  const fs::path path = folder.path() / "grows";
  {
    GrowingFile file(path);
    std::string body;
    for (int round = 0; round < 12; ++round) {
      const std::string addition(70'000 + round, static_cast<char>('a' + round));
      const std::string ending(12 - round, '!');
      file.add(addition);
      file.save(ending);
      body += addition;
      ASSERT_TRUE(read_file(path) == body + ending) << round;
    }
  }
  EXPECT_EQ(std::distance(fs::directory_iterator(folder.path()), {}), 1);
}

}  // namespace
}  // namespace fenceline
