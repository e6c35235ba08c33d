#include "checker/diagnose/effect_order.hpp"

#include "base/support/errors.hpp"
#include "base/support/lookup.hpp"

namespace fenceline::checker {
namespace {

constexpr int most_ordered_events = 512;

// Adds the pair to a transitive order, and keeps that transitive, unless it has the two the other way round.
void order_if_free(Relation& before, int first, int second) {
  if (before.has(first, second) || before.has(second, first)) return;
  for (int event = 0; event < before.size(); ++event) {
    if (event != first && !before.has(event, first)) continue;
    before.add(event, second);
    for (int word = 0; word < before.width(); ++word) before.row(event)[word] |= before.row(second)[word];
  }
}

// The pairs that processors reorder most readily come last, so that those are the ones to give way.
void keep_program_order(Relation& before, const Graph& g) {
  for (const Relation& pairs :
       {g.po & g.loc, g.R >> g.po >> g.W, g.R >> g.po >> g.R, g.W >> g.po >> g.W, g.W >> g.po >> g.R})
    for (int first = 0; first < g.size; ++first)
      for (int second = first + 1; second < g.size; ++second)
        if (pairs.has(first, second)) order_if_free(before, first, second);
}

}  // namespace

std::vector<EventId> effect_order(const Execution& execution, const Axioms& axioms) {
  const auto is_open = [](const Event& event) { return event.source == future_write; };
  if (count_of(execution.events) > most_ordered_events || std::ranges::any_of(execution.events, is_open)) return {};
  const Graph g(execution);
  Relation before = closure(axioms.kept_in_order(g) | (g.rf - g.same_thread) | g.co | g.fr);
  FENCELINE_ASSERT(irreflexive(before));
  keep_program_order(before, g);

  std::vector<EventId> waiting;
  g.M.for_each([&](int event) { waiting.emplace_back(event); });
  std::vector<EventId> order;
  // A thread goes on for as long as it can, since a story is easier to follow with fewer turns.
  for (int thread = 0; !waiting.empty(); thread = execution.events[order.back()].thread) {
    const auto rank = [&](EventId event) {
      const bool must_wait = std::ranges::any_of(waiting, [&](EventId other) { return before.has(other, event); });
      return std::tuple(must_wait, execution.events[event].thread != thread, execution.events[event].thread);
    };
    order.push_back(std::ranges::min(waiting, {}, rank));
    std::erase(waiting, order.back());
  }
  return order;
}

}  // namespace fenceline::checker
