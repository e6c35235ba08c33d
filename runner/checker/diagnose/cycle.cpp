#include "checker/diagnose/cycle.hpp"

#include <algorithm>
#include <climits>

#include "base/support/lookup.hpp"

namespace fenceline::checker {
namespace {

using Kind = CycleEdge::Kind;

// Program order, coherence and from-read each lead from an event to the whole tail of a list. A search that notes how
// much of each list it has seen therefore takes linear time.
class CycleFinder {
 public:
  explicit CycleFinder(const Execution& execution)
      : events_(execution.events), coherence_(execution.coherence), links_(events_.size()) {
    for (const std::vector<EventId>& writes : coherence_)
      for (int i = 0; i < count_of(writes); ++i) links_[writes[i]].later_writes = i + 1;
    for (EventId at; at < events_.end_id(); ++at) {
      const Event& event = events_[at];
      if (event.kind == Event::Kind::fence) continue;
      if (event.thread >= count_of(accesses_)) accesses_.resize(event.thread + 1);
      accesses_[event.thread].push_back(at);
      links_[at].later_accesses = count_of(accesses_[event.thread]);
      if (event.kind != Event::Kind::read || event.source < 0) continue;
      links_[at].later_writes = links_[event.source].later_writes;
      links_[event.source].readers.push_back(at);
    }
  }

  // Every cycle leaves its last event by an edge that leads back, and enters its first by one.
  std::pair<std::vector<EventId>, std::vector<EventId>> ends_of_edges_back() const {
    IdVector<EventId, EventId> latest_before(events_.size(), no_event);
    std::vector<EventId> sources;
    IdVector<CellId, std::vector<EventId>> earliest_from = coherence_;
    for (std::vector<EventId>& writes : earliest_from)
      for (int i = count_of(writes) - 2; i >= 0; --i) writes[i] = std::min(writes[i], writes[i + 1]);
    for (EventId at; at < events_.end_id(); ++at) {
      if (events_[at].kind == Event::Kind::fence) continue;
      const Links& links = links_[at];
      const std::vector<EventId>& writes = coherence_[events_[at].cell];
      const bool has_later_write = links.later_writes < count_of(writes);
      if (has_later_write) latest_before[writes[links.later_writes]] = at;
      if ((has_later_write && earliest_from[events_[at].cell][links.later_writes] < at) ||
          (!links.readers.empty() && links.readers[0] < at))
        sources.push_back(at);
      if (events_[at].source > at) latest_before[at] = events_[at].source;
    }
    for (const std::vector<EventId>& writes : coherence_)
      for (int i = 1; i < count_of(writes); ++i)
        latest_before[writes[i]] = std::max(latest_before[writes[i]], latest_before[writes[i - 1]]);
    std::vector<EventId> targets;
    for (EventId at; at < events_.end_id(); ++at)
      if (latest_before[at] > at) targets.push_back(at);
    return {sources, targets};
  }

  std::vector<CycleEdge> shortest_through(EventId start) const {
    IdVector<EventId, CycleEdge> arrival(events_.size(), {.from = no_event});
    std::vector<EventId> queue{start};
    std::vector<int> accesses_seen(accesses_.size(), INT_MAX);
    std::vector<int> writes_seen(coherence_.size(), INT_MAX);
    for (std::size_t next = 0; next < queue.size() && arrival[start].from < 0; ++next) {
      const EventId from = queue[next];
      const Event& event = events_[from];
      const auto first_new = static_cast<std::ptrdiff_t>(queue.size());
      const auto reach = [&](Kind kind, EventId to) {
        if (arrival[to].from >= 0) return;
        arrival[to] = {kind, from, to};
        queue.push_back(to);
      };
      const auto reach_tail = [&](Kind kind, const std::vector<EventId>& list, int first, int& seen_from) {
        for (int i = first; i < std::min(seen_from, count_of(list)); ++i) reach(kind, list[i]);
        seen_from = std::min(seen_from, first);
      };
      reach_tail(Kind::program_order, accesses_[event.thread], links_[from].later_accesses,
                 accesses_seen[event.thread]);
      reach_tail(event.kind == Event::Kind::read ? Kind::from_read : Kind::coherence, coherence_[event.cell],
                 links_[from].later_writes, writes_seen[event.cell]);
      for (const EventId reader : links_[from].readers) reach(Kind::reads_from, reader);
      std::sort(queue.begin() + first_new, queue.end());
    }
    std::vector<CycleEdge> cycle;
    for (EventId at = start; arrival[at].from >= 0 && (cycle.empty() || at != start); at = arrival[at].from)
      cycle.push_back(arrival[at]);
    std::reverse(cycle.begin(), cycle.end());
    return cycle;
  }

  // Of those through one of these events, the first of the shortest. It stops early at one as short as `least`.
  std::vector<CycleEdge> shortest_through_any(const std::vector<EventId>& starts, std::size_t least = 0) const {
    std::vector<CycleEdge> best;
    for (const EventId start : starts) {
      std::vector<CycleEdge> cycle = shortest_through(start);
      if (!cycle.empty() && (best.empty() || cycle.size() < best.size())) best = std::move(cycle);
      if (!best.empty() && best.size() <= least) break;
    }
    return best;
  }

 private:
  struct Links {
    int later_accesses = 0;  // where they begin in its thread's list
    int later_writes = 0;    // and in its cell's
    std::vector<EventId> readers;
  };

  const Events& events_;
  const IdVector<CellId, std::vector<EventId>>& coherence_;
  IdVector<EventId, Links> links_;
  std::vector<std::vector<EventId>> accesses_;  // of each thread
};

}  // namespace

std::vector<CycleEdge> shortest_cycle(const Execution& execution) {
  const CycleFinder finder(execution);
  const auto [sources, targets] = finder.ends_of_edges_back();
  if (targets.size() <= sources.size()) return finder.shortest_through_any(targets);
  // A cycle is told from its first event, and the fewer sources say how short it can be.
  const std::size_t least = finder.shortest_through_any(sources).size();
  return least == 0 ? std::vector<CycleEdge>{} : finder.shortest_through_any(targets, least);
}

std::vector<Reordering> find_reorderings(const Witness& witness, const std::vector<CycleEdge>& cycle,
                                         const Axioms* axioms) {
  const bool is_timed = !witness.effect_time.empty();
  if (!is_timed && !(axioms && axioms->kept_in_order)) return {};
  const Relation kept = is_timed ? Relation(0) : axioms->kept_in_order(Graph(witness.execution));
  std::vector<Reordering> found;
  for (const CycleEdge& edge : cycle)
    if (edge.kind == Kind::program_order &&
        (is_timed ? witness.effect_time[edge.to] < witness.effect_time[edge.from] : !kept.has(edge.from, edge.to)))
      found.push_back({edge.from, edge.to});
  return found;
}

}  // namespace fenceline::checker
