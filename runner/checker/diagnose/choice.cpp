// Every set of edits that still fails gives a clause, "at least one of the others is needed", and the cheapest set
// that meets all clauses is tried next, until one works.
#include "checker/diagnose/choice.hpp"

#include <algorithm>
#include <numeric>
#include <span>

#include "base/support/lookup.hpp"

namespace fenceline::checker {
namespace {

// A count, not a time, so that one test always gets one repair.
constexpr std::uint64_t states_for_cheapest = 1'000'000;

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
      if (std::ranges::any_of(clause, [&](int edit) { return taken[edit]; })) continue;
      if (!shortest || clause.size() < shortest->size()) shortest = &clause;
      const int* cheapest = find_first(clause, [&](int edit) { return !barred[edit]; });
      if (!cheapest) return;
      if (std::ranges::any_of(clause, [&](int edit) { return counted[edit] && !barred[edit]; })) continue;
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

}  // namespace

Choice all_except(std::size_t count, const Choice& left_out) {
  Choice rest(count);
  std::iota(rest.begin(), rest.end(), 0);
  std::erase_if(rest, [&](int edit) { return has(left_out, edit); });
  return rest;
}

Choice minimal_choice(const std::vector<Edit>& edits, const Works& works) {
  Choice dearest_first = all_except(edits.size(), {});
  std::stable_sort(dearest_first.begin(), dearest_first.end(),
                   [&](int a, int b) { return edits[a].cost > edits[b].cost; });
  Choice dropped;
  return take_while_possible(dropped, dearest_first,
                             [&](const Choice& without) { return works(all_except(edits.size(), without)); });
}

std::vector<Edit> chosen(const std::vector<Edit>& edits, Choice choice) {
  std::sort(choice.begin(), choice.end());
  std::vector<Edit> result;
  for (const int index : choice) result.push_back(edits[index]);
  return result;
}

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

}  // namespace fenceline::checker
