#include "checker/diagnose/repair.hpp"

#include "base/support/errors.hpp"
#include "checker/diagnose/choice.hpp"
#include "checker/diagnose/judge.hpp"

namespace fenceline::checker {
namespace {

constexpr std::uint64_t states_for_setting_up = 50;

Repair search_repair(const EditableTest& test, const Judge& judge) {
  const std::vector<Edit> edits = possible_edits(test);
  std::uint64_t work = 0;
  const Works works = [&](const Choice& choice) {
    const Exploration result = judge.quickly(edited_test(test, chosen(edits, choice)), Goal::first_failure);
    work += result.states_visited + states_for_setting_up;
    if (!result.fails() && !result.limit.empty()) throw OverLimit(result.limit);
    return !result.fails();
  };
  try {
    if (works({})) return {std::vector<Edit>{}};
    if (!works(all_except(edits.size(), {}))) return {};
    Choice best = minimal_choice(edits, works);
    const bool cheapest = make_cheapest(best, edits, works, work);
    return {chosen(edits, best), cheapest};
  } catch (const OverLimit& reached) {
    return {.limit = reached.what()};
  }
}

}  // namespace

Repair find_repair(const EditableTest& test, const Model& model, SearchLimits limits) {
  if (Judge(sequential_consistency(), limits).fully(edited_test(test, {}), Goal::first_failure).fails())
    return {.is_wrong_under_sc = true};
  for (Judge judge(model, limits);;) {
    Repair repair = search_repair(test, judge);
    if (!repair.edits) return repair;
    const Exploration check = judge.fully(edited_test(test, *repair.edits), Goal::first_failure);
    if (check.fails()) {
      if (judge.learn_from(check)) continue;
      return {};
    }
    if (!check.is_proof() && (check.bound.empty() || limits.is_interrupted())) return {.limit = check.limit};
    repair.bound = check.bound;
    return repair;
  }
}

}  // namespace fenceline::checker
