#include "diagnose/repair.hpp"

#include "diagnose/choice.hpp"
#include "diagnose/judge.hpp"

namespace fenceline {
namespace {

constexpr std::uint64_t states_for_setting_up = 50;

Repair search_repair(const Program& program, const Judge& judge) {
  const std::vector<Edit> edits = possible_edits(program);
  std::uint64_t work = 0;
  const Works works = [&](const Choice& choice) {
    const Exploration result = judge.quickly(apply_edits(program, chosen(edits, choice)), Goal::first_failure);
    work += result.states_visited + states_for_setting_up;
    if (!result.fails() && !result.limit.empty()) throw std::length_error(result.limit);
    return !result.fails();
  };
  try {
    if (works({})) return {std::vector<Edit>{}};
    if (!works(all_except(edits.size(), {}))) return {};
    Choice best = minimal_choice(edits, works);
    const bool cheapest = make_cheapest(best, edits, works, work);
    return {chosen(edits, best), cheapest};
  } catch (const std::length_error& reached) {
    return {.limit = reached.what()};
  }
}

}  // namespace

Repair find_repair(const Program& program, const Model& model, SearchLimits limits) {
  if (Judge(sequential_consistency(), limits).fully(program, Goal::first_failure).fails())
    return {.is_wrong_under_sc = true};
  for (Judge judge(model, limits);;) {
    Repair repair = search_repair(program, judge);
    if (!repair.edits) return repair;
    const Exploration check = judge.fully(apply_edits(program, *repair.edits), Goal::first_failure);
    if (check.fails()) {
      if (judge.learn_from(check)) continue;
      return {};
    }
    if (!check.is_proof() && (check.bound.empty() || limits.is_interrupted())) return {.limit = check.limit};
    repair.bound = check.bound;
    return repair;
  }
}

}  // namespace fenceline
