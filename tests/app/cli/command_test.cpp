// The built program, as a user calls it.
#include <fmt/format.h>
#include <unistd.h>

#include "base/machine/topology.hpp"
#include "harness.hpp"
#include "record/file/result_file.hpp"

namespace fenceline {
namespace {

using Command = Shell;

TEST_F(Command, TheDefaultRunHas36CellsAndNoFalseFailure) {
  const Results results = results_of("-n 20000");
  ASSERT_EQ(results.runs.size(), 36U);
  EXPECT_EQ(results.machine.emulated, UNDER_QEMU == 1);
  for (const RunRecord& cell : results.runs) {
    EXPECT_EQ(cell.iterations, 20'000U);
    EXPECT_EQ(cell.stuck, 0U);
    EXPECT_EQ(cell.verdict == Verdict::guaranteed,
              cell.order == "seq_cst" || cell.fence == "seq_cst" ||
                  (cell.test == "MP" && (cell.order != "relaxed" || cell.fence != "none")))
        << cell.test << " " << cell.order << " " << cell.fence;
  }
}

using CommandOnIdleCores = OnIdleCores<>;

TEST_F(CommandOnIdleCores, TheUnfencedTestsBreak) {
  const Reply reply = run("fenceline run SB peterson dekker --order relaxed --fence none --format json");
  const Results results = read_results(reply.out, "stdout");
  ASSERT_EQ(results.runs.size(), 3U);
  for (const RunRecord& cell : results.runs) EXPECT_EQ(cell.verdict, Verdict::seen) << cell.test;
}

TEST_F(Command, MachineShowsATopologyThatIsGiven) {
  const std::string text =
      join(split_words(run("HWLOC_SYNTHETIC='pack:1 l3:1 core:2 pu:2' fenceline machine").out), " ");
  for (const char* part : {"CPUs to use 4", "cores [0,1] [2,3]", "shared caches [0-3]", "(the default) CPUs 0,2",
                           "one core CPUs 0,1", "packages not on this machine", "flushing a line"})
    EXPECT_TRUE(mentions(text, part));
}

TEST_F(Command, OneCpuReordersNothing) {
  const std::string cpu = std::to_string(load_topology().cpus[0].number);
  if (!results_of("SB -n 1").runs.at(0).pinned) GTEST_SKIP() << "this system does not bind threads";
  for (const RunRecord& cell :
       results_of(fmt::format("SB peterson --order relaxed --fence none -n 50k --cpus {0},{0}", cpu)).runs) {
    EXPECT_EQ(cell.forbidden + cell.stuck, 0U);
    EXPECT_EQ(cell.verdict, Verdict::inconclusive);
    EXPECT_TRUE(cell.time_sliced);
  }
}

TEST_F(Command, TheTableFitsAndHasNoColourInAPipe) {
  const std::string table = run("fenceline -n 2000").out;
  EXPECT_TRUE(mentions(table, "seq_cst fence"));
  EXPECT_FALSE(mentions(table, "\x1b"));
  for (const std::string& line : split_lines(table)) EXPECT_LE(line.size(), 100U) << line;
}

TEST_F(Command, BadUsageGetsOneLineAndStatusTwo) {
  for (const auto& [arguments, hint] : {std::pair{"run petersen", "peterson"},
                                        {"run --order relaxd", "relaxed"},
                                        {"run --iteratons 5", "--iterations"},
                                        {"chek SB", "check"},
                                        {"check SB --model arm8", "armv8"},
                                        {"run -n 0", "0"},
                                        {"run -n -5", "-5"},
                                        {"run -n 1e99", "1e99"},
                                        {"run --cpus 999", "999"},
                                        {"run -n 1G -o missing/out.json", "missing"},
                                        {"compare absent.json", "absent.json"}}) {
    const Reply reply = run(std::string("fenceline ") + arguments);
    EXPECT_EQ(reply.status, 2) << arguments;
    EXPECT_EQ(reply.out, "");
    EXPECT_EQ(std::ranges::count(reply.err, '\n'), 1) << reply.err;
    EXPECT_TRUE(mentions(reply.err, hint));
  }
}

TEST_F(Command, AFailedRunLeavesTheOldFile) {
  write("out.json", "precious");
  EXPECT_EQ(run("fenceline run --cpus 999 -o out.json").status, 2);
  EXPECT_EQ(read("out.json"), "precious");
}

TEST_F(Command, CtrlCWritesTheResultsSoFar) {
  if (!fs::exists("/proc/self/task")) GTEST_SKIP() << "it needs /proc to see the run start";
  // Once the test has used a second of CPU time, the run is under way.
  const Reply reply =
      run("set -m; fenceline run SB --order relaxed --fence none -n 1000G -o out.json & "
          "while [ \"$(cut -d' ' -f14 /proc/$!/stat)\" -lt 100 ]; do sleep 0.05; done; kill -INT $!; wait $!");
  EXPECT_EQ(reply.status, 130);
  const Results results = read_results(read("out.json"), "out.json");
  EXPECT_TRUE(results.interrupted);
  EXPECT_GT(results.runs.at(0).iterations, 0U);
}

TEST_F(Command, EveryHelpHasAnExampleAndTheManPageHasEveryCommand) {
  for (const std::string command :
       {"run", "demo", "check", "explain", "fix", "show", "compare", "serve", "list", "machine"}) {
    EXPECT_TRUE(mentions(run("fenceline " + command + " --help").out, "Example:\n  fenceline " + command));
    EXPECT_TRUE(mentions(run("fenceline --generate man").out, ".SS " + command + " "));
  }
  EXPECT_TRUE(mentions(run("fenceline --generate man").out, R"(\-\-allow\-race\fR \fIPATTERN)"));
  EXPECT_EQ(run("fenceline --generate fish").status, 2);
}

TEST_F(Command, HelpShowsOnlyTheFlagsForWhatIsNamed) {
  for (const std::string command : {"check", "explain", "fix"}) {
    for (const auto& [operand, own, other] :
         {std::array{"SB", "--unroll", "--seed"}, {"q.cpp", "--seed", "--unroll"}}) {
      const std::string help = run(fmt::format("fenceline {} {} --help", command, operand)).out;
      EXPECT_TRUE(mentions(help, own));
      EXPECT_FALSE(mentions(help, other));
    }
  }
}

// zsh completes only on a terminal, so the test gives it one, and ends each line with a mark to wait for.
TEST_F(Command, ZshCompletesCommandsFlagsAndTests) {
  if (run("command -v zsh").status != 0) GTEST_SKIP() << "zsh is not installed";
  write("type.zsh", R"(zmodload zsh/zpty
zpty shell zsh -f -i
zpty -w shell 'fpath=($PWD $fpath); autoload compinit; compinit -u -D; fenceline() { print -r -- "$*" >>typed }'
for line in $'expl\t' $'run --pla\t' $'run dekker-t\t' $'check --format h\t' $'run --order relaxed,seq\t'; do
  zpty -w shell "fenceline $line"
done
zpty -w shell 'print $((6 * 7))done'
zpty -r shell seen '*42done*'
)");
  EXPECT_EQ(run("fenceline --generate zsh >_fenceline && within 100 zsh -f type.zsh && cat typed").out,
            "explain\nrun --placement\nrun dekker-twice\ncheck --format herd7\nrun --order relaxed,seq_cst\n");
}

TEST_F(Command, BashCompletesCommandsFlagsAndTests) {
  const auto complete = [&](const std::string& words) {
    return run("fenceline --generate bash >made; source ./made; COMP_WORDS=(fenceline " + words +
               "); COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); "
               "_fenceline fenceline \"${COMP_WORDS[COMP_CWORD]}\" \"${COMP_WORDS[COMP_CWORD-1]}\"; echo "
               "\"${COMPREPLY[*]}\"")
        .out;
  };
  EXPECT_EQ(complete("ex"), "explain\n");
  EXPECT_EQ(complete("run --pl"), "--placement\n");
  EXPECT_EQ(complete("run dek"), "dekker dekker-twice\n");
  EXPECT_EQ(complete("check --format h"), "herd7\n");
  EXPECT_EQ(complete("run --order relaxed,s"), "relaxed,seq_cst\n");
}

TEST_F(Command, CheckPrintsHerd7sBlock) {
  const std::string block = run("fenceline check SB --order relaxed --fence none --model tso --format herd7").out;
  for (const char* part : {"States 4\n0:r0=0; 1:r0=0;\n", "\nOk\n", " Sometimes 1 3\n"})
    EXPECT_TRUE(mentions(block, part));
  EXPECT_TRUE(
      mentions(run("fenceline check dekker --model tso --max-states 5 --format json").out, "\"allowed\": null"));
}

TEST_F(Command, FixWritesARepairOrExitsOne) {
  EXPECT_EQ(run("fenceline fix peterson -n 1000 -o fixed.litmus").status, 0);
  EXPECT_TRUE(mentions(run("fenceline check fixed.litmus --model c++ --format json").out, "\"allowed\": false"));
  const Reply hopeless = run("fenceline fix naive-lock");
  EXPECT_EQ(hopeless.status, 1);
  EXPECT_TRUE(mentions(lower_case(hopeless.out), "no fence can help"));
}

TEST_F(Command, EveryOutputLabelsEmulation) {
  for (const std::string format : {"table", "markdown", "litmus7"})
    EXPECT_EQ(contains(lower_case(run("fenceline run SB -n 100 --format " + format).out),
                       "emulated" + std::string(format == "litmus7" ? ":" : " by")),
              UNDER_QEMU == 1)
        << format;
  EXPECT_EQ(csv_field(run("fenceline run SB -n 100 --format csv").out, "emulated"), UNDER_QEMU ? "true" : "false");
}

TEST_F(Command, TheRecordHoldsNoHostName) {
  std::array<char, 256> host{};
  ASSERT_EQ(gethostname(host.data(), host.size() - 1), 0);
  const std::string record = run("fenceline run SB -n 100 --format json").out;
  EXPECT_TRUE(mentions(record, "\"compiler\""));
  EXPECT_FALSE(mentions(record, "\"" + std::string(host.data()) + "\""));
  EXPECT_FALSE(mentions(record, PROJECT));
}

}  // namespace
}  // namespace fenceline
