#include "checker/diagnose/cycle.hpp"

#include <algorithm>

#include "base/support/lookup.hpp"

namespace fenceline::checker {
namespace {

using Kind = CycleEdge::Kind;

std::optional<Kind> edge_between(const Execution& execution, EventId from, EventId to) {
  const Event& a = execution.events[from];
  const Event& b = execution.events[to];
  if (from == to || a.kind == Event::Kind::fence || b.kind == Event::Kind::fence) return std::nullopt;
  if (a.thread == b.thread && from < to) return Kind::program_order;
  if (a.cell != b.cell) return std::nullopt;
  if (b.kind == Event::Kind::read) return b.source == from ? std::optional(Kind::reads_from) : std::nullopt;
  const std::vector<EventId>& writes = execution.coherence[a.cell];
  const EventId before = a.kind == Event::Kind::read ? a.source : from;
  if (before != initial_write &&
      std::find(writes.begin(), writes.end(), before) >= std::find(writes.begin(), writes.end(), to))
    return std::nullopt;
  return a.kind == Event::Kind::read ? Kind::from_read : Kind::coherence;
}

std::vector<CycleEdge> shortest_cycle_through(const Execution& execution, EventId start) {
  std::vector<CycleEdge> arrival(execution.events.size(), {.from = no_event});
  std::vector<EventId> queue{start};
  for (std::size_t next = 0; next < queue.size() && arrival[start].from < 0; ++next) {
    for (EventId to; to < count_of(arrival); ++to) {
      const auto kind = arrival[to].from < 0 ? edge_between(execution, queue[next], to) : std::nullopt;
      if (!kind) continue;
      arrival[to] = {*kind, queue[next], to};
      queue.push_back(to);
    }
  }
  std::vector<CycleEdge> cycle;
  for (EventId at = start; arrival[at].from >= 0 && (cycle.empty() || at != start); at = arrival[at].from)
    cycle.push_back(arrival[at]);
  std::reverse(cycle.begin(), cycle.end());
  return cycle;
}

// Release and acquire close a cycle with at most one edge that is not reads-from; any other needs seq_cst.
std::optional<Order> missing_in_c(const Events& events, const std::vector<CycleEdge>& cycle, std::size_t at) {
  const CycleEdge& edge = cycle[at];
  Order fences = Order::relaxed;
  for (EventId between = edge.from; between < edge.to; ++between)
    if (events[between].kind == Event::Kind::fence && events[between].thread == events[edge.from].thread)
      fences = strongest(fences, events[between].order);
  const Order first = events[edge.from].order;
  const Order second = events[edge.to].order;
  if (std::count_if(cycle.begin(), cycle.end(), [](const CycleEdge& e) { return e.kind >= Kind::coherence; }) > 1) {
    const bool ordered = fences == Order::seq_cst || (first == Order::seq_cst && second == Order::seq_cst);
    return ordered ? std::nullopt : std::optional(Order::seq_cst);
  }
  const bool lacks_acquire =
      cycle[(at + cycle.size() - 1) % cycle.size()].kind == Kind::reads_from && !acquires(strongest(first, fences));
  const bool lacks_release =
      cycle[(at + 1) % cycle.size()].kind == Kind::reads_from && !releases(strongest(second, fences));
  if (!lacks_acquire && !lacks_release) return std::nullopt;
  if (lacks_acquire && lacks_release) return Order::acq_rel;
  return lacks_acquire ? Order::acquire : Order::release;
}

}  // namespace

std::vector<CycleEdge> shortest_cycle(const Execution& execution) {
  std::vector<CycleEdge> best;
  for (EventId start; start < count_of(execution.events); ++start) {
    std::vector<CycleEdge> cycle = shortest_cycle_through(execution, start);
    if (!cycle.empty() && (best.empty() || cycle.size() < best.size())) best = std::move(cycle);
  }
  return best;
}

std::vector<Reordering> find_reorderings(const Witness& witness, const std::vector<CycleEdge>& cycle,
                                         const Axioms* axioms) {
  const Events& events = witness.execution.events;
  const bool hardware_axioms = axioms && axioms->kept_in_order;
  const Relation kept = hardware_axioms ? axioms->kept_in_order(Graph(witness.execution)) : Relation(0);
  std::vector<Reordering> found;
  for (std::size_t at = 0; at < cycle.size(); ++at) {
    const CycleEdge& edge = cycle[at];
    if (edge.kind != Kind::program_order) continue;
    const auto need = missing_in_c(events, cycle, at);
    bool reordered = need.has_value();
    if (hardware_axioms) reordered = !kept.has(edge.from, edge.to);
    if (!axioms) reordered = witness.effect_time[edge.to] < witness.effect_time[edge.from];
    if (reordered) found.push_back({edge.from, edge.to, need.value_or(Order::seq_cst)});
  }
  return found;
}

}  // namespace fenceline::checker
