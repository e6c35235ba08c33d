// More ordering never brings a failure back. So every set of edits that still fails gives a clause, "at least one of
// the others is needed", and the cheapest set that meets all clauses is tried next, until one works.
#include "model/repair.hpp"

#include <algorithm>
#include <functional>
#include <numeric>
#include <span>

#include "support/lookup.hpp"

namespace fenceline {
namespace {

using Choice = std::vector<int>;  // indices of edits
using Works = std::function<bool(const Choice&)>;

// A count, not a time, so that one program always gets one repair.
constexpr std::uint64_t states_for_cheapest = 1'000'000;

// Load buffering takes most of a search's time and seldom decides. Whatever fails without it fails with it too, so
// an answer found without it needs just one check under the whole model.
struct WithoutLoadBuffering {
  explicit WithoutLoadBuffering(const Model& whole)
      : model(whole), differs(whole.axioms && whole.axioms->load_buffering != LoadBuffering::never) {
    if (!differs) return;
    axioms = *whole.axioms;
    axioms.load_buffering = LoadBuffering::never;
    model.axioms = &axioms;
  }

  Axioms axioms{};
  Model model;
  bool differs;
};

Choice joined(Choice a, std::span<const int> b) {
  a.insert(a.end(), b.begin(), b.end());
  return a;
}

// Moves candidates into `kept` in order, as long as the test still passes, halving where it does not. Gives the rest.
Choice take_while_possible(Choice& kept, std::span<const int> candidates, const Works& passes) {
  if (candidates.empty()) return {};
  if (Choice more = joined(kept, candidates); passes(more)) {
    kept = std::move(more);
    return {};
  }
  if (candidates.size() == 1) return {candidates[0]};
  const Choice left = take_while_possible(kept, candidates.first(candidates.size() / 2), passes);
  return joined(left, take_while_possible(kept, candidates.subspan(candidates.size() / 2), passes));
}

Choice all_except(std::size_t count, const Choice& left_out) {
  Choice rest(count);
  std::iota(rest.begin(), rest.end(), 0);
  std::erase_if(rest, [&](int edit) { return has(left_out, edit); });
  return rest;
}

// Drops the dearest edits first, until none can go.
Choice minimal_choice(const std::vector<Edit>& edits, const Works& works) {
  Choice dearest_first = all_except(edits.size(), {});
  std::stable_sort(dearest_first.begin(), dearest_first.end(),
                   [&](int a, int b) { return edits[a].cost > edits[b].cost; });
  Choice dropped;
  return take_while_possible(dropped, dearest_first,
                             [&](const Choice& without) { return works(all_except(edits.size(), without)); });
}

struct HittingSet {
  const std::vector<Edit>& edits;
  const std::vector<Choice>& clauses;  // each sorted by cost
  Choice best;
  int best_cost = 0;
  std::uint64_t steps = 0;
  std::vector<char> taken = std::vector<char>(edits.size());
  std::vector<char> barred = std::vector<char>(edits.size());

  void search(Choice& choice, int cost) {
    // Open clauses that share no edit must each be paid for.
    const Choice* shortest = nullptr;
    std::vector<char> counted(edits.size());
    int least_total = cost;
    for (const Choice& clause : clauses) {
      if (any(clause, [&](int edit) { return taken[edit]; })) continue;
      if (!shortest || clause.size() < shortest->size()) shortest = &clause;
      const int* cheapest = find_first(clause, [&](int edit) { return !barred[edit]; });
      if (!cheapest) return;
      if (any(clause, [&](int edit) { return counted[edit] && !barred[edit]; })) continue;
      least_total += edits[*cheapest].cost;
      for (const int edit : clause) counted[edit] = 1;
    }
    if (least_total >= best_cost || ++steps > states_for_cheapest) return;
    if (!shortest) {
      best = choice;
      best_cost = cost;
      return;
    }
    const std::vector<char> barred_before = barred;
    for (const int edit : *shortest) {
      if (barred[edit]) continue;
      taken[edit] = 1;
      choice.push_back(edit);
      search(choice, cost + edits[edit].cost);
      choice.pop_back();
      taken[edit] = 0;
      barred[edit] = 1;
    }
    barred = barred_before;
  }
};

std::vector<Edit> chosen(const std::vector<Edit>& edits, Choice choice) {
  std::sort(choice.begin(), choice.end());
  std::vector<Edit> result;
  for (const int index : choice) result.push_back(edits[index]);
  return result;
}

// Replaces `best` if something cheaper works. False if the work ran out before that was settled.
bool make_cheapest(Choice& best, const std::vector<Edit>& edits, const Works& works, std::uint64_t& work) {
  int cost = 0;
  for (const int edit : best) cost += edits[edit].cost;
  std::vector<Choice> clauses;
  for (Choice attempt; work < states_for_cheapest;) {
    if (works(attempt)) {
      best = attempt;
      return true;
    }
    Choice clause = take_while_possible(attempt, all_except(edits.size(), attempt),
                                        [&](const Choice& more) { return !works(more); });
    std::stable_sort(clause.begin(), clause.end(), [&](int a, int b) { return edits[a].cost < edits[b].cost; });
    clauses.push_back(std::move(clause));
    HittingSet hitting{edits, clauses, best, cost, work};
    attempt.clear();
    hitting.search(attempt, 0);
    work = hitting.steps;
    if (work >= states_for_cheapest) break;
    if (hitting.best_cost == cost) return true;
    attempt = hitting.best;
  }
  return false;
}

Repair search_repair(const Program& program, const Model& model, SearchLimits limits) {
  const std::vector<Edit> edits = possible_edits(program);
  std::uint64_t work = 0;

  const auto attempt = [&](const Choice& choice) {
    Exploration result = explore(apply_edits(program, chosen(edits, choice)), model, Goal::first_failure, limits);
    work += result.states_visited + 50;  // setting up costs as much as some states
    if (!result.fails() && !result.limit.empty()) throw std::length_error(result.limit);
    return result;
  };
  const Works works = [&](const Choice& choice) { return !attempt(choice).fails(); };
  try {
    if (const Exploration as_is = attempt({}); !as_is.fails()) return {.bound = as_is.bound};
    if (!works(all_except(edits.size(), {}))) return {.status = Repair::Status::impossible};
    Choice best = minimal_choice(edits, works);
    const bool cheapest = make_cheapest(best, edits, works, work);
    return {Repair::Status::found, chosen(edits, best), cheapest, attempt(best).bound};
  } catch (const std::length_error& reached) {
    return {.status = Repair::Status::too_large, .bound = reached.what()};
  }
}

bool rules_out(const Program& program, const Model& model, SearchLimits limits) {
  return explore(program, model, Goal::first_forbidden, limits).allowed() == false;
}

std::vector<std::pair<int, int>> essential_in_c(const Program& program, const Model& model, SearchLimits limits) {
  const auto stripped = strip_ordering(program);
  const std::vector<Edit>& edits = stripped.second;
  const auto is_enough = [&](const Choice& choice, const Model& judge) {
    return rules_out(apply_edits(stripped.first, chosen(edits, choice)), judge, limits);
  };
  const WithoutLoadBuffering quick(model);
  Choice needed = minimal_choice(edits, [&](const Choice& choice) { return is_enough(choice, quick.model); });
  if (quick.differs && !is_enough(needed, model))
    needed = minimal_choice(edits, [&](const Choice& choice) { return is_enough(choice, model); });
  std::vector<std::pair<int, int>> lines;
  for (const Edit& edit : chosen(edits, needed)) add_once(lines, std::pair(edit.thread, edit.line));
  return lines;
}

}  // namespace

Repair find_repair(const Program& program, const Model& model, SearchLimits limits) {
  const WithoutLoadBuffering quick(model);
  Repair repair = search_repair(program, quick.model, limits);
  if (!quick.differs || repair.status >= Repair::Status::impossible) return repair;
  const Exploration whole = explore(apply_edits(program, repair.edits), model, Goal::first_failure, limits);
  if (whole.fails()) return search_repair(program, model, limits);
  if (!whole.limit.empty()) return {.status = Repair::Status::too_large, .bound = whole.limit};
  repair.bound = whole.bound;
  return repair;
}

std::vector<std::pair<int, int>> essential_ordering(const Program& program, const Model& model, SearchLimits limits) {
  if (program.dialect == Dialect::c) return essential_in_c(program, model, limits);
  std::vector<std::pair<int, int>> lines;
  Program weakened = program;
  for (int thread = 0; thread < count_of(program.threads); ++thread) {
    for (Instruction& instruction : weakened.threads[thread].code) {
      const Instruction original = instruction;
      if (instruction.opcode != Opcode::fence && instruction.order == Order::relaxed) continue;
      instruction.order = Order::relaxed;
      if (instruction.opcode == Opcode::fence) instruction.opcode = Opcode::nop;
      if (rules_out(weakened, model, limits)) continue;
      instruction = original;
      lines.emplace_back(thread, instruction.line);
    }
  }
  return lines;
}

}  // namespace fenceline
