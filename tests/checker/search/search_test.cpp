// The searches' own parts, with no model but the simplest.
#include "checker/search/search.hpp"

#include <random>

#include "checker/search/components.hpp"
#include "checker/search/state_store.hpp"
#include "harness.hpp"

namespace fenceline {
namespace {

// Lamport's sequential consistency as one axiom, so that the two searches can be held against each other.
constexpr Axioms interleaving_axioms{.consistent = [](const Graph& g) {
  return acyclic(g.po | g.rf | g.co | g.fr) && is_empty(g.rmw & (g.fr >> g.co));
}};

Exploration searched(const Strings& threads, const std::string& condition, MachineRules rules, const Axioms* axioms,
                     SearchLimits limits = {}) {
  const language::Test test = parsed(c_test(threads, condition));
  return checker::search(lower(test, Mapping::source), rules, axioms, Goal::all_states, limits);
}

const Strings buffering_threads{"store(x, 1, relaxed); int r = load(y, relaxed);",
                                "store(y, 1, relaxed); int r = load(x, relaxed);"};

TEST(Search, AStoreBufferAddsTheOneStateThatNoInterleavingHas) {
  const std::set<State> interleaved{{0, 1}, {1, 0}, {1, 1}};
  const std::string both_zero = "exists (0:r=0 /\\ 1:r=0)";
  EXPECT_EQ(searched(buffering_threads, both_zero, {}, nullptr).states, interleaved);
  EXPECT_EQ(searched(buffering_threads, both_zero, {}, &interleaving_axioms).states, interleaved);
  EXPECT_EQ(searched(buffering_threads, both_zero, {.buffers_writes = true}, nullptr).states.size(), 4U);
}

TEST(Search, ALimitLeavesTheQuestionOpen) {
  for (const Axioms* axioms : {static_cast<const Axioms*>(nullptr), &interleaving_axioms}) {
    const Exploration found = searched(buffering_threads, "exists (0:r=0 /\\ 1:r=0)", {}, axioms, {.states = 2});
    EXPECT_EQ(found.allowed(), std::nullopt);
    EXPECT_TRUE(mentions(found.limit, "2 states"));
  }
}

TEST(Search, BothFindALoopThatNothingEnds) {
  for (const Axioms* axioms : {static_cast<const Axioms*>(nullptr), &interleaving_axioms}) {
    EXPECT_TRUE(
        searched({"while (load(x, relaxed) != 2) {}", "store(x, 1, relaxed);"}, "exists (x=2)", {}, axioms).deadlock);
    EXPECT_FALSE(
        searched({"while (load(x, relaxed) != 1) {}", "store(x, 1, relaxed);"}, "exists (x=2)", {}, axioms).deadlock);
  }
}

// Sizes on both sides of one machine word.
TEST(Relations, ClosureAndCompositionMatchTheirDefinitions) {
  std::mt19937 random(1);
  for (const int size : {1, 7, 64, 65, 130}) {
    Relation r(size);
    for (int pair = 0; pair < size; ++pair) r.add(static_cast<int>(random() % size), static_cast<int>(random() % size));
    Relation reaches(r);
    Relation two_steps(size);
    for (int via = 0; via < size; ++via) {
      for (int from = 0; from < size; ++from) {
        for (int to = 0; to < size; ++to) {
          if (reaches.has(from, via) && reaches.has(via, to)) reaches.add(from, to);
          if (r.has(from, via) && r.has(via, to)) two_steps.add(from, to);
        }
      }
    }
    EXPECT_TRUE(is_empty(closure(r) - reaches) && is_empty(reaches - closure(r))) << size;
    EXPECT_TRUE(is_empty((r >> r) - two_steps) && is_empty(two_steps - (r >> r))) << size;
    EXPECT_EQ(acyclic(r), irreflexive(reaches)) << size;
  }
}

TEST(StateStore, NumbersEachStateOnceAndGivesItBack) {
  StateStore store;
  const auto state_of = [](Value n) {
    return MachineState{{n, -n, n << 40}, {{ThreadId(1), 0, CellId(2), n, n % 2 == 0}}};
  };
  for (const bool is_new : {true, false})
    for (std::uint32_t n = 0; n < 1000; ++n) ASSERT_EQ(store.insert(state_of(n)), std::pair(n, is_new));
  MachineState loaded = state_of(0);
  store.load(777, loaded);
  EXPECT_EQ(loaded.words, state_of(777).words);
  EXPECT_EQ(loaded.pending.at(0).value, 777);
}

TEST(Components, JoinOnlyStatesThatReachEachOther) {
  const std::vector<std::uint32_t> component = strong_components({{1}, {2}, {1, 3}, {}});
  EXPECT_EQ(component[1], component[2]);
  EXPECT_EQ(std::set(component.begin(), component.end()).size(), 3U);
}

static_assert(!std::is_convertible_v<int, ThreadId> && !std::is_constructible_v<CellId, LocationId>);

}  // namespace
}  // namespace fenceline
