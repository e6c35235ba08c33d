#include "experiment/witness_graph.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "diagnose/relevance.hpp"
#include "support/lookup.hpp"

namespace fenceline {
namespace {

using EdgeKind = CycleEdge::Kind;

constexpr int most_nodes = 24;

std::string label_of(const Program& program, const Event& event) {
  if (event.kind == Event::Kind::fence) return "fence";
  const std::string order = event.order > Order::relaxed ? fmt::format(" ({})", name_of(event.order)) : "";
  return fmt::format("{} {}={}{}", event.kind == Event::Kind::read ? 'R' : 'W', cell_name(program, event.cell),
                     value_text(program, event.value), order);
}

// Thread by thread.
std::vector<int> events_to_draw(const Program& program, const Diagnosis& diagnosis) {
  const std::vector<Event>& events = diagnosis.witness.execution.events;
  const std::vector<Relevance> relevance = relevance_of_events(program, diagnosis);
  const bool has_room = count_of(events) - std::ranges::count(relevance, Relevance::needless) <= most_nodes;
  std::vector<int> drawn;
  for (int at = 0; at < count_of(events); ++at) {
    const bool is_passed =
        events[at].kind == Event::Kind::fence && std::ranges::any_of(diagnosis.cycle, [&](const CycleEdge& edge) {
          return edge.kind == EdgeKind::program_order && events[edge.from].thread == events[at].thread &&
                 edge.from < at && at < edge.to;
        });
    if (is_passed || relevance[at] <= (has_room ? Relevance::useful : Relevance::essential)) drawn.push_back(at);
  }
  std::ranges::stable_sort(drawn, {}, [&](int at) { return events[at].thread; });
  return drawn;
}

}  // namespace

void add_graph(Explanation& explanation, const Program& program, const Diagnosis& diagnosis) {
  const Execution& execution = diagnosis.witness.execution;
  const std::vector<int> drawn = events_to_draw(program, diagnosis);
  const auto node_of = [&](int event) { return static_cast<int>(std::ranges::find(drawn, event) - drawn.begin()); };
  const auto add_edge = [&](EdgeKind relation, int from, int to, bool in_cycle = false) {
    constexpr std::array names{"po", "rf", "co", "fr"};
    const GraphEdge edge{node_of(from), node_of(to), names.at(static_cast<std::size_t>(relation)), in_cycle};
    GraphEdge* same = find_first(explanation.edges, [&](const GraphEdge& other) {
      return other.from == edge.from && other.to == edge.to && other.relation == edge.relation;
    });
    (same ? *same : explanation.edges.emplace_back(edge)).in_cycle |= in_cycle;
  };

  for (int node = 0; node < count_of(drawn); ++node) {
    const int at = drawn[node];
    const Event& event = execution.events[at];
    explanation.nodes.push_back({event.thread, label_of(program, event)});
    if (node > 0 && execution.events[drawn[node - 1]].thread == event.thread)
      add_edge(EdgeKind::program_order, drawn[node - 1], at);
    if (event.kind == Event::Kind::fence) continue;
    const bool is_read = event.kind == Event::Kind::read;
    if (is_read && has(drawn, event.source)) add_edge(EdgeKind::reads_from, event.source, at);
    const std::vector<int>& writes = execution.coherence[event.cell];
    const int seen = is_read ? event.source : at;
    const auto later = seen == initial_write ? writes.begin() : std::ranges::find(writes, seen);
    const auto next = std::find_if(later, writes.end(), [&](int write) { return write != seen && has(drawn, write); });
    // Within a thread, program order says it already.
    if (next != writes.end() && execution.events[*next].thread != event.thread)
      add_edge(is_read ? EdgeKind::from_read : EdgeKind::coherence, at, *next);
  }
  for (const CycleEdge& edge : diagnosis.cycle) {
    if (edge.kind != EdgeKind::program_order) add_edge(edge.kind, edge.from, edge.to, true);
    for (int node = node_of(edge.from); edge.kind == EdgeKind::program_order && node < node_of(edge.to); ++node)
      add_edge(edge.kind, drawn[node], drawn[node + 1], true);
  }
}

}  // namespace fenceline
