#include "experiment/explain/witness_graph.hpp"

#include <algorithm>

#include "base/support/lookup.hpp"
#include "checker/diagnose/relevance.hpp"
#include "experiment/explain/witness_steps.hpp"

namespace fenceline::experiment {
namespace {

using checker::EventId;
using EdgeKind = checker::CycleEdge::Kind;

constexpr int most_nodes = 24;

record::GraphEvent graph_event(const language::Test& test, const checker::Event& event) {
  record::Action action = action_of(test, event);
  if (event.order > language::Order::relaxed) action.order = name_of(event.order);
  return {event.thread, std::move(action)};
}

// Thread by thread.
std::vector<EventId> events_to_draw(const language::Test& test, const checker::Diagnosis& diagnosis) {
  const checker::Events& events = diagnosis.witness.execution.events;
  const std::vector<checker::Relevance> relevance = checker::relevance_of_events(test, diagnosis);
  const bool has_room = count_of(events) - std::ranges::count(relevance, checker::Relevance::needless) <= most_nodes;
  std::vector<EventId> drawn;
  for (EventId at; at < count_of(events); ++at) {
    const bool is_passed = events[at].kind == checker::Event::Kind::fence &&
                           std::ranges::any_of(diagnosis.cycle, [&](const checker::CycleEdge& edge) {
                             return edge.kind == EdgeKind::program_order &&
                                    events[edge.from].thread == events[at].thread && edge.from < at && at < edge.to;
                           });
    if (is_passed || relevance[at] <= (has_room ? checker::Relevance::useful : checker::Relevance::essential))
      drawn.push_back(at);
  }
  std::ranges::stable_sort(drawn, {}, [&](EventId at) { return events[at].thread; });
  return drawn;
}

}  // namespace

void add_graph(record::Finding& finding, const language::Test& test, const checker::Diagnosis& diagnosis) {
  const checker::Execution& execution = diagnosis.witness.execution;
  const std::vector<EventId> drawn = events_to_draw(test, diagnosis);
  const auto node_of = [&](EventId event) { return static_cast<int>(std::ranges::find(drawn, event) - drawn.begin()); };
  const auto add_edge = [&](EdgeKind relation, EventId from, EventId to, bool in_cycle = false) {
    constexpr std::array names{"po", "rf", "co", "fr"};
    const record::GraphEdge edge{node_of(from), node_of(to), names.at(static_cast<std::size_t>(relation)), in_cycle};
    record::GraphEdge* same = find_first(finding.edges, [&](const record::GraphEdge& other) {
      return other.from == edge.from && other.to == edge.to && other.relation == edge.relation;
    });
    (same ? *same : finding.edges.emplace_back(edge)).in_cycle |= in_cycle;
  };

  for (int node = 0; node < count_of(drawn); ++node) {
    const EventId at = drawn[node];
    const checker::Event& event = execution.events[at];
    finding.events.push_back(graph_event(test, event));
    if (node > 0 && execution.events[drawn[node - 1]].thread == event.thread)
      add_edge(EdgeKind::program_order, drawn[node - 1], at);
    if (event.kind == checker::Event::Kind::fence) continue;
    const bool is_read = event.kind == checker::Event::Kind::read;
    if (is_read && has(drawn, event.source)) add_edge(EdgeKind::reads_from, event.source, at);
    const std::vector<EventId>& writes = execution.coherence[event.cell];
    const EventId seen = is_read ? event.source : at;
    const auto later = seen == checker::initial_write ? writes.begin() : std::ranges::find(writes, seen);
    const auto next =
        std::find_if(later, writes.end(), [&](EventId write) { return write != seen && has(drawn, write); });
    // Within a thread, program order says it already.
    if (next != writes.end() && execution.events[*next].thread != event.thread)
      add_edge(is_read ? EdgeKind::from_read : EdgeKind::coherence, at, *next);
  }
  for (const checker::CycleEdge& edge : diagnosis.cycle) {
    if (edge.kind != EdgeKind::program_order) add_edge(edge.kind, edge.from, edge.to, true);
    for (int node = node_of(edge.from); edge.kind == EdgeKind::program_order && node < node_of(edge.to); ++node)
      add_edge(edge.kind, drawn[node], drawn[node + 1], true);
  }
}

}  // namespace fenceline::experiment
