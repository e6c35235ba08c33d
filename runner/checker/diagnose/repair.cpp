#include "checker/diagnose/repair.hpp"

#include <functional>

#include "base/support/errors.hpp"
#include "base/support/lookup.hpp"
#include "checker/diagnose/choice.hpp"
#include "checker/diagnose/judge.hpp"

namespace fenceline::checker {
namespace {

constexpr std::uint64_t states_for_setting_up = 50;
// A repair takes hundreds of searches, and a larger one than this would make that minutes.
constexpr std::uint64_t most_states_for_two_entries = 400'000;

// What is judged in place of an edited test.
using Harder = std::function<Test(Test)>;

Test twice_over(Test test) {
  for (Thread& thread : test.threads) {
    const Block once = thread.body;
    thread.body.insert(thread.body.end(), once.begin(), once.end());
  }
  return test;
}

// The test's own condition counts one entry each. With two, it must end as it does with no reordering.
Test ending_in(Test test, const State& state) {
  test.quantifier = Quantifier::forall;
  test.condition = {};
  for (int observed = 0; observed < count_of(state); ++observed)
    test.condition.parts.push_back({Proposition::Kind::equals_value, observed, state[observed]});
  return test;
}

Repair search_repair(const EditableTest& test, const Judge& judge, const Harder& harder, bool seeks_cheapest) {
  const std::vector<Edit> edits = possible_edits(test);
  std::uint64_t work = 0;
  const Works works = [&](const Choice& choice) {
    const Test edited = edited_test(test, chosen(edits, choice));
    Exploration result = judge.quickly(edited, Goal::first_failure);
    if (harder && !result.fails()) result = judge.quickly(harder(edited), Goal::first_failure);
    work += result.states_visited + states_for_setting_up;
    if (!result.fails() && !result.limit.empty()) throw OverLimit(result.limit);
    return !result.fails();
  };
  try {
    if (works({})) return {std::vector<Edit>{}};
    if (!works(all_except(edits.size(), {}))) return {};
    Choice best = minimal_choice(edits, works);
    const bool cheapest = seeks_cheapest && make_cheapest(best, edits, works, work);
    return {chosen(edits, best), cheapest};
  } catch (const OverLimit& reached) {
    return {.limit = reached.what()};
  }
}

Repair checked_repair(const EditableTest& test, const Model& model, SearchLimits limits, const Harder& harder,
                      bool seeks_cheapest = true) {
  for (Judge judge(model, limits);;) {
    Repair repair = search_repair(test, judge, harder, seeks_cheapest);
    if (!repair.edits) return repair;
    const Test edited = edited_test(test, *repair.edits);
    const Exploration check = judge.fully(harder ? harder(edited) : edited, Goal::first_failure);
    if (check.fails()) {
      if (judge.learn_from(check)) continue;
      return {};
    }
    if (!check.is_proof() && (check.bound.empty() || limits.is_interrupted())) return {.limit = check.limit};
    repair.bound = check.bound;
    return repair;
  }
}

}  // namespace

Repair find_repair(const EditableTest& test, const Model& model, SearchLimits limits) {
  if (Judge(sequential_consistency(), limits).fully(edited_test(test, {}), Goal::first_failure).fails())
    return {.is_wrong_under_sc = true};
  return checked_repair(test, model, limits, {});
}

Repair find_quick_repair(const EditableTest& test, const Model& model, SearchLimits limits) {
  return checked_repair(test, model, limits, {}, false);
}

std::optional<Repair> find_repair_for_two_entries(const EditableTest& test, const Model& model, SearchLimits limits) {
  const Exploration sc = explore(twice_over(edited_test(test, {})), sequential_consistency(), Goal::all_states, limits);
  if (!sc.is_proof() || sc.deadlock || sc.states.size() != 1) return std::nullopt;
  const Harder harder = [&](Test edited) { return ending_in(twice_over(std::move(edited)), *sc.states.begin()); };
  SearchLimits brief = limits;
  brief.states = std::min(limits.states, most_states_for_two_entries);
  if (Repair repair = checked_repair(test, model, brief, harder); repair.edits && repair.bound.empty()) return repair;

  // With every atomic seq_cst, the interleavings are all that has to be searched.
  std::vector<Edit> edits = possible_edits(test);
  std::erase_if(edits, [&](const Edit& edit) {
    const RepairSite& site = test.sites[edit.site];
    return site.kind != RepairSite::Kind::access || site.order == Order::plain || edit.order != Order::seq_cst;
  });
  const Exploration check = explore(harder(edited_test(test, edits)), model, Goal::first_failure, limits);
  if (check.fails() || !check.is_proof()) return std::nullopt;
  return Repair{.edits = std::move(edits), .is_minimal = false};
}

}  // namespace fenceline::checker
