// Every shortcut of the search, held against a search without it, and loops against their rounds written out.
#include "checker/models/models.hpp"
#include "harness.hpp"
#include "oracle/generator.hpp"
#include "random_tests.hpp"

namespace fenceline {
namespace {

std::set<std::string> passing_states(const language::Test& test, const Exploration& exploration) {
  std::set<std::string> texts;
  for (const State& state : exploration.states)
    if (holds(test.filter, state)) texts.insert(state_text(test, state));
  return texts;
}

// The processors run a kernel test with an implementation of RCU, which has loops of its own.
std::vector<const Model*> models_for(const language::Test& test) {
  std::vector<const Model*> models;
  for (const Model* model : all_models())
    if (applies_to(*model, *test.dialect) && (!test.dialect->is_close_to_the_machine || model->is_language()) &&
        !model->rules.view_per_thread)
      models.push_back(model);
  return models;
}

Exploration search_with(Shortcuts shortcuts, const language::Test& test, const Model& model, int retries) {
  return explore(test, model, Goal::all_states, {.most_retries = retries, .deepens = false, .shortcuts = shortcuts});
}

class SlowTwins : public testing::TestWithParam<std::string_view> {};

TEST_P(SlowTwins, ALoopHasTheStatesOfItsRoundsWrittenOut) {
  int proofs = 0;
  int searches = 0;
  for (unsigned seed = 1; seed <= seeds_for_oracle(40); ++seed) {
    SCOPED_TRACE(waiting_test(GetParam(), seed));
    const language::Test looping = parsed(waiting_test(GetParam(), seed));
    const language::Test unrolled = parsed(waiting_test(GetParam(), seed, 3));
    for (const Model* model : models_for(looping)) {
      SCOPED_TRACE(model->name);
      const Exploration quick = search_with({}, looping, *model, 4);
      ++searches;
      if (!quick.is_proof()) continue;
      ++proofs;
      const std::set<std::string> states = passing_states(looping, quick);
      EXPECT_EQ(states, passing_states(unrolled, search_with({}, unrolled, *model, 4)));
      EXPECT_EQ(states, passing_states(looping, search_with({.idle_rounds = false, .repeated_stores = false}, looping,
                                                            *model, 3)));
    }
  }
  RecordProperty("proofs", proofs);
  EXPECT_GT(proofs, searches * 3 / 4);
}

TEST_P(SlowTwins, NoShortcutChangesATestWithoutLoops) {
  for (unsigned seed = 1; seed <= seeds_for_oracle(60); ++seed) {
    SCOPED_TRACE(generated_test(GetParam(), seed));
    const language::Test test = parsed(generated_test(GetParam(), seed));
    for (const Model* model : models_for(test)) {
      const Exploration quick = search_with({}, test, *model, 2);
      const Exploration slow =
          search_with({.twins = false, .early_writes = false, .private_moves = false}, test, *model, 2);
      EXPECT_EQ(quick.states, slow.states) << model->name;
      EXPECT_EQ(quick.racy, slow.racy) << model->name;
    }
  }
}

TEST_P(SlowTwins, StubbornSetsLoseNoOutcomeOfAnyView) {
  std::uint64_t quick_states = 0;
  std::uint64_t slow_states = 0;
  for (unsigned seed = 1; seed <= seeds_for_oracle(100); ++seed) {
    SCOPED_TRACE(generated_test(GetParam(), seed));
    const language::Test test = parsed(generated_test(GetParam(), seed));
    if (lower(test, Mapping::source).has_loop()) continue;
    for (const char* name : {"pram", "slow"}) {
      const Exploration quick = explore(test, model_named(name), Goal::all_states_and_witnesses);
      const Exploration slow = search_with({.stubborn_sets = false}, test, model_named(name), 2);
      EXPECT_TRUE(quick.is_proof() && slow.is_proof()) << name;
      EXPECT_EQ(quick.states, slow.states) << name;
      quick_states += quick.states_visited;
      slow_states += slow.states_visited;
    }
  }
  EXPECT_LT(quick_states, slow_states);
}

INSTANTIATE_TEST_SUITE_P(Dialects, SlowTwins, testing::ValuesIn(generated_dialects),
                         [](const auto& named) { return std::string(named.param); });

TEST(Shortcuts, NoneChangesALock) {
  for (const char* lock :
       {"int e = 0; while (!weak_cas(y, &e, e + 1, acquire)) {}",
        "while (exchange(x, 1, seq_cst) == 1) {} *d = *d + 1; store(x, 0, seq_cst);",
        "while (exchange(x, 1, relaxed) == 1) {} store(y, load(y, relaxed) + 1, relaxed); store(x, 0, release);",
        "while (load(x, seq_cst) == 1) {} store(x, 1, seq_cst); store(y, load(y, seq_cst) + 1, seq_cst); store(x, 0, "
        "seq_cst);"}) {
    const language::Test test = parsed(c_test(Strings(2, lock), "locations [y; d;] exists (x=1)"));
    for (const char* name : {"armv8", "c++"}) {
      const Exploration quick = explore(test, model_named(name));
      const Exploration slow = explore(
          test, model_named(name), Goal::all_states,
          {.shortcuts = {.twins = false, .seq_cst_is_sc = false, .spurious_failures = false, .repeated_races = false}});
      EXPECT_TRUE(quick.is_proof() && slow.is_proof()) << name << lock;
      EXPECT_EQ(quick.states, slow.states) << name << lock;
    }
  }
}

std::string rcu_test(const std::string& reader, const std::string& updater) {
  return "C t\n{}\nP0(int* x) { " + reader + " }\nP1(int* x) { " + updater + " }\nexists (x=2)";
}

TEST(GracePeriods, OneThatCannotEndIsADeadlock) {
  const auto deadlocks = [](const std::string& reader, const std::string& updater) {
    const Exploration result = explore(parsed(rcu_test(reader, updater)), model_named("lkmm"));
    EXPECT_TRUE(result.is_proof());
    return result.deadlock;
  };
  const std::string update = "synchronize_rcu(); WRITE_ONCE(*x, 1);";
  EXPECT_TRUE(deadlocks("rcu_read_lock(); synchronize_rcu(); rcu_read_unlock();", ""));
  EXPECT_TRUE(deadlocks("rcu_read_lock(); while (!READ_ONCE(*x)) {} rcu_read_unlock();", update));
  EXPECT_FALSE(deadlocks(
      "rcu_read_lock(); while (!READ_ONCE(*x)) { rcu_read_unlock(); rcu_read_lock(); } rcu_read_unlock();", update));
  EXPECT_FALSE(deadlocks("rcu_read_lock(); while (!READ_ONCE(*x)) {} rcu_read_unlock();",
                         "WRITE_ONCE(*x, 1); synchronize_rcu();"));
}

}  // namespace
}  // namespace fenceline
