// Loops, and the bound on them: nothing is proved past it, and it rises by itself.
#include <fmt/format.h>

#include "checker/diagnose/repair.hpp"
#include "checker/models/models.hpp"
#include "harness.hpp"
#include "random_tests.hpp"

namespace fenceline {
namespace {

Exploration within(int retries, const Model& model, const language::Test& test) {
  return explore(test, model, Goal::all_states, {.most_retries = retries, .deepens = false});
}

// P1 takes its slow path, which lacks the acquire, only after this many tries.
language::Test slow_path_after(int tries, const std::string& attempt) {
  return parsed(c_test({"store(y, 1, relaxed); store(x, 1, release);",
                        fmt::format("int n = 0; int e = 1; while (n < {0} && {1}) {{ n++; e = 1; }}\n"
                                    "if (n == {0}) {{ while (load(x, relaxed) == 0) {{}} }}\n"
                                    "int r = load(y, relaxed);",
                                    tries, attempt)},
                       "exists (1:r=0)"));
}

TEST(Loops, ASlowPathIsFoundWithNoFlag) {
  for (const int tries : {3, 10, 100})
    for (const char* attempt : {"load(x, acquire) == 0", "fetch_or(x, 2, acquire) % 2 == 0", "!cas(x, &e, 2, acquire)"})
      for (const char* model : {"armv8", "c++"})
        EXPECT_EQ(explore(slow_path_after(tries, attempt), model_named(model)).allowed(), true)
            << model << ", " << tries << " times " << attempt;
}

TEST(Loops, ASearchThatMeetsItsBoundProvesNothing) {
  const Exploration result = within(8, model_named("c++"), slow_path_after(10, "load(x, acquire) == 0"));
  EXPECT_EQ(result.allowed(), std::nullopt);
  EXPECT_EQ(result.bound, "8 retries");
}

TEST(Loops, StoreBuffersGrowAsALoopNeeds) {
  const language::Test test =
      parsed(c_test({"for (int i = 1; i <= 20; i++) { store(x, i, relaxed); } int r = load(y, relaxed);",
                     "store(y, 1, relaxed); fence(seq_cst); int r = load(x, relaxed);"},
                    R"(exists (0:r=0 /\ 1:r=0))"));
  for (const char* name : {"tso", "pso"}) {
    EXPECT_EQ(explore(test, model_named(name)).allowed(), true) << name;
    EXPECT_EQ(within(4, model_named(name), test).allowed(), std::nullopt) << name;
  }
}

TEST(Loops, DijkstrasLockIsProvedAtSeqCst) {
  for (const char* name : {"dijkstra", "dijkstra-3"}) {
    const language::Test test = from_catalogue(name, {OrderChoice::seq_cst, FenceChoice::none});
    for (const char* model : {"armv8", "c++"})
      EXPECT_EQ(explore(test, model_named(model)).allowed(), false) << name << model;
  }
}

TEST(Loops, LocksWithFiveThreadsAreProved) {
  for (const char* lock : {"while (exchange(x, 1, acquire) == 1) {} *d = *d + 1; store(x, 0, release);",
                           "int t = fetch_add(x, 1, relaxed); while (load(y, acquire) != t) {} *d = *d + 1; "
                           "store(y, t + 1, release);"}) {
    const language::Test test = parsed(c_test(Strings(5, lock), "forall (d=5)"));
    const Exploration result = explore(test, model_named("c++"));
    EXPECT_TRUE(result.is_proof()) << lock;
    EXPECT_FALSE(result.fails()) << lock;
  }
}

TEST(Loops, UnequalThreadsAndWeakCompareExchangesAreProved) {
  Strings tickets;
  Strings stack;
  for (const int own : {1, 2, 3}) {
    tickets.push_back(fmt::format(
        "for (int i = 0; i < 2; i++) {{ int t = fetch_add(x, 1, relaxed); while (load(y, acquire) != t) {{}} "
        "*d = *d + {}; store(y, t + 1, release); }}",
        own));
    stack.push_back(fmt::format("int e = load(x, relaxed); while (!weak_cas(x, &e, e + {}, acquire)) {{}}", own));
  }
  for (const std::string& text : {c_test(tickets, "forall (d=12)"), c_test(stack, "forall (x=6)")})
    EXPECT_EQ(explore(parsed(text), model_named("c++")).allowed(), false) << text;
}

class RandomLoops : public testing::Test {
 protected:
  template <class Check>
  static void for_each_case(unsigned seeds, Check check) {
    for (unsigned seed = 1; seed <= seeds_for_oracle(seeds); ++seed) {
      SCOPED_TRACE(random_looping_test(seed));
      const language::Test test = parsed(random_looping_test(seed));
      for (const Model* model : all_models()) {
        SCOPED_TRACE(model->name);
        if (applies_to(*model, *test.dialect)) check(seed, test, *model);
      }
    }
  }
};

TEST_F(RandomLoops, AHigherBoundNeverContradictsALowerOne) {
  int open = 0;
  for_each_case(60, [&](unsigned, const language::Test& test, const Model& model) {
    const Exploration low = within(1, model, test);
    const Exploration high = within(5, model, test);
    open += !low.is_proof();
    EXPECT_TRUE(std::ranges::includes(high.states, low.states));
    EXPECT_TRUE(high.deadlock || !low.deadlock);
    EXPECT_TRUE(!low.is_proof() || (high.states == low.states && high.deadlock == low.deadlock));
  });
  EXPECT_GT(open, 0);
}

TEST_F(RandomLoops, APrivateStatementChangesNothing) {
  for_each_case(60, [](unsigned seed, const language::Test& test, const Model& model) {
    const Exploration padded = within(5, model, parsed(random_looping_test(seed, true)));
    const Exploration plain = within(5, model, test);
    EXPECT_EQ(padded.states, plain.states);
    EXPECT_EQ(padded.deadlock, plain.deadlock);
  });
}

TEST_F(RandomLoops, EveryModelAllowsWhatScAllows) {
  for_each_case(60, [](unsigned, const language::Test& test, const Model& model) {
    const Exploration sc = explore(test, sequential_consistency());
    // One search with no deepening, which would add sc's states by itself.
    const Exploration weak = within(8, model, test);
    EXPECT_TRUE(std::ranges::includes(weak.states, sc.states));
    EXPECT_TRUE(weak.deadlock || !sc.deadlock);
  });
}

TEST_F(RandomLoops, ARepairHoldsAtAHigherBound) {
  int repaired = 0;
  for_each_case(150, [&](unsigned, const language::Test& test, const Model& model) {
    const Repair repair = find_repair(make_editable(test), model);
    if (!repair.edits) return;
    repaired += !repair.edits->empty();
    EXPECT_FALSE(within(12, model, edited_test(make_editable(test), *repair.edits)).fails());
  });
  EXPECT_GT(repaired, static_cast<int>(seeds_for_oracle(5)));
}

}  // namespace
}  // namespace fenceline
