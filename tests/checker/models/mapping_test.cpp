// A processor's model answers for all that a compiler may make of a C test, and a language's for no more than C allows.
#include "checker/models/models.hpp"
#include "harness.hpp"

namespace fenceline {
namespace {

std::optional<bool> allows(const char* model, const Strings& threads, const std::string& condition) {
  return explore(parsed(c_test(threads, condition)), model_named(model)).allowed();
}

// Whether, on Arm, P0's store to y can take effect before its load of x into r.
std::optional<bool> store_overtakes_load(const std::string& body) {
  return allows("armv8", {body, "int r = load(y, acquire); store(x, 1, release);"}, R"(exists (0:r=1 /\ 1:r=1))");
}

TEST(Mapping, ADependencyThatAnOptimiserCanRemoveOrdersNothing) {
  for (const std::string rest :
       {"store(y, r + 1 - r, relaxed);", "store(y, (r ^ r) + 1, relaxed);", "store(y, r * 0 + 1, relaxed);",
        "if (r) { store(y, 1, relaxed); } else { store(y, 1, relaxed); }",
        "int s = 0; if (r == 1) { s = 5; } store(y, 1, relaxed);", "if (r == r) { store(y, 1, relaxed); }"})
    EXPECT_EQ(store_overtakes_load("int r = load(x, relaxed); " + rest), true) << rest;
}

TEST(Mapping, ARealDependencyOrders) {
  for (const std::string rest : {"store(y, r, relaxed);", "if (r == 1) { store(y, 1, relaxed); }"})
    EXPECT_EQ(store_overtakes_load("int r = load(x, relaxed); " + rest), false) << rest;
}

TEST(Mapping, NoBranchNeedFollowACompareExchange) {
  EXPECT_EQ(store_overtakes_load("int r = 0; cas(x, &r, 2, relaxed); store(y, 1, relaxed);"), true);
}

TEST(Mapping, AnExchangeIsABarrierOnX86OnlyWhileItsResultIsUsed) {
  const Strings threads{"int s = exchange(x, 1, release); int r = load(y, acquire);",
                        "int s = exchange(y, 1, release); int r = load(x, acquire);"};
  EXPECT_EQ(allows("tso", threads, R"(exists (0:r=0 /\ 1:r=0))"), true);
  EXPECT_EQ(allows("tso", threads, R"(exists (0:r=0 /\ 1:r=0 /\ 0:s=0 /\ 1:s=0))"), false);
}

TEST(Mapping, AWeakCompareExchangeKeepsItsBarrierOnX86) {
  EXPECT_EQ(allows("tso",
                   {"store(x, 1, relaxed); int e = 0; weak_cas(z, &e, 1, seq_cst); int r = load(y, relaxed);",
                    "store(y, 1, seq_cst); int r = load(x, seq_cst);"},
                   R"(exists (0:r=0 /\ 1:r=0))"),
            false);
}

TEST(Mapping, AValueThatAnotherExecutionWritesIsStillThinAir) {
  const Strings threads{"int r = load(x, relaxed); store(y, r, relaxed);",
                        "int r = load(y, relaxed); store(x, r, relaxed);",
                        "int c = load(z, relaxed); if (c == 1) { store(y, 7, relaxed); }", "store(z, 1, relaxed);"};
  EXPECT_EQ(allows("c++", threads, R"(exists (0:r=7 /\ 2:c=0))"), false);
  EXPECT_EQ(allows("c++", threads, R"(exists (0:r=7 /\ 2:c=1))"), true);
}

using Compiled = Shell;

TEST_F(Compiled, TheKernelEvaluatesAsTheModelsDo) {
  write("t.litmus", c_test({"store(x, 7, relaxed); int e = 0; int r = e + cas(x, &e, 1, seq_cst);\n"
                            "int s = fetch_add(y, 1, relaxed) - fetch_add(y, 10, relaxed);"},
                           "locations [0:s;] exists (0:r=7)"));
  const SavedRun cell = results_of("t.litmus -n 100").runs.at(0);
  EXPECT_NE(cell.verdict, Verdict::model_violated) << cell.meaning;
  EXPECT_EQ(cell.outcomes.size(), 1U);
}

TEST_F(Compiled, AFiniteBackOffIsNotStuck) {
  write("t.litmus", c_test({"for (int i = 0; i < 40 && load(x, acquire) == 0; i++) {\n"
                            "  for (int j = 0; j < 128; j++) { atomic_signal_fence(seq_cst); } }\n"
                            "store(y, 1, relaxed);"},
                           "exists (y=0)"));
  const RunRecord cell = results_of("t.litmus -n 200").runs.at(0);
  EXPECT_EQ(cell.stuck, 0U);
  EXPECT_EQ(cell.forbidden, 0U);
}

}  // namespace
}  // namespace fenceline
