// What the commands say when a search met a bound, or a test can deadlock.
#include "harness.hpp"
#include "record/file/result_file.hpp"

namespace fenceline {
namespace {

class Proof : public Shell {
 protected:
  Proof() {
    write("slow.litmus", c_test({"store(y, 1, relaxed);\nstore(x, 1, release);",
                                 "int n = 0;\nwhile (n < 12 && load(x, acquire) == 0) { n++; }\n"
                                 "if (n == 12) { while (load(x, relaxed) == 0) {} }\nint r = load(y, relaxed);"},
                                "exists (1:r=0)"));
    write("endless.litmus",
          c_test({"while (load(x, seq_cst) == 0) { store(y, 1, seq_cst); }", "int r = load(y, seq_cst);"},
                 "exists (1:r=9)"));
  }
};

TEST_F(Proof, EveryOutputNamesTheBound) {
  ASSERT_EQ(run("fenceline run slow.litmus --unroll 8 -n 100 -o r.json").status, 0);
  for (const std::string command :
       {"check slow.litmus --unroll 8", "check slow.litmus --unroll 8 --format json",
        "explain slow.litmus --unroll 8 --model c++", "run slow.litmus --unroll 8 -n 100",
        "run slow.litmus --unroll 8 -n 100 --format csv", "run slow.litmus --unroll 8 -n 100 --format markdown",
        "run slow.litmus --unroll 8 -n 100 --format litmus7", "compare r.json", "compare r.json --format csv",
        "compare r.json --format markdown", "compare r.json --format html"}) {
    const std::string out = run("fenceline " + command).out;
    EXPECT_TRUE(mentions(join(split_words(out), " "), "8 retries")) << command;
  }
  const SavedRun cell = read_results(read("r.json"), "r.json").runs.at(0);
  EXPECT_EQ(cell.verdict, Verdict::inconclusive);
  EXPECT_TRUE(mentions(cell.meaning, "no failure within 8 retries; not a proof"));
}

TEST_F(Proof, ARepairCoversTheSlowPathOrSaysFirstThatItIsBounded) {
  EXPECT_TRUE(mentions(split_lines(run("fenceline fix slow.litmus --unroll 8 --no-run").out).at(0), "8 retries"));
  ASSERT_EQ(run("fenceline fix slow.litmus --no-run -o fixed.litmus").status, 0);
  EXPECT_TRUE(mentions(run("fenceline check fixed.litmus --model c++ --format json").out, "\"allowed\": false"));
}

TEST_F(Proof, AProgramThatNeverEndsIsNotSafe) {
  const Reply fix = run("fenceline fix endless.litmus --no-run");
  EXPECT_EQ(fix.status, 1);
  EXPECT_FALSE(mentions(fix.out, "Nothing to fix"));
  const std::string table = run("fenceline run endless.litmus -n 100").out;
  EXPECT_TRUE(mentions(lower_case(table), "deadlock"));
  for (const char* claim : {"guaranteed", "Safe on every processor"}) EXPECT_FALSE(mentions(table, claim));
}

TEST_F(Proof, ExplainKeepsAnEmptyLoopApartFromWhatFollows) {
  write("t.litmus",
        c_test({"*d = 1; store(x, 1, relaxed);", "while (load(x, relaxed) == 0) {} *d = 2;"}, "exists (d=1)"));
  EXPECT_TRUE(mentions(run("COLUMNS=100 fenceline explain t.litmus --model armv8 --full").out, "{} *d = 2;"));
}

}  // namespace
}  // namespace fenceline
