#include "checker/diagnose/timing.hpp"

#include <algorithm>
#include <bitset>

#include "base/support/lookup.hpp"

namespace fenceline::checker {

namespace {

constexpr int most_timed_events = 128;
using Successors = std::vector<std::bitset<most_timed_events>>;

// Pairs in program order, from those that no processor reorders to those that every one does.
enum class Pair : std::uint8_t { fenced, load_store, load_load, store_store, store_load };

bool is_store(const Event& event) { return event.kind == Event::Kind::write; }

bool is_full_fence(const Event& event) {
  return event.order == Order::seq_cst && (event.kind == Event::Kind::fence || is_store(event));
}

Pair kind_of_pair(const Events& events, EventId earlier, EventId later) {
  const Event& first = events[earlier];
  const Event& second = events[later];
  bool has_fence = acquires(first.order) || releases(second.order) || first.cell == second.cell;
  bool has_full_fence = false;
  for (EventId at = earlier; at <= later; ++at) {
    if (events[at].thread != first.thread) continue;
    has_fence |= events[at].kind == Event::Kind::fence;
    has_full_fence |= is_full_fence(events[at]) || events[at].paired_read >= 0;
  }
  if (is_store(first) && !is_store(second)) return has_full_fence ? Pair::fenced : Pair::store_load;
  if (has_fence) return Pair::fenced;
  if (is_store(first)) return Pair::store_store;
  return is_store(second) ? Pair::load_store : Pair::load_load;
}

// A thread reads its own store from its buffer, so only a read by another has to wait for it.
Successors communication(const Execution& execution) {
  const Events& events = execution.events;
  Successors after(events.size());
  for (const std::vector<EventId>& writes : execution.coherence)
    for (std::size_t i = 1; i < writes.size(); ++i) after[writes[i - 1]].set(writes[i]);
  for (EventId at; at < events.end_id(); ++at) {
    const Event& read = events[at];
    if (read.kind != Event::Kind::read) continue;
    if (read.source >= 0 && events[read.source].thread != read.thread) after[read.source].set(at);
    const std::vector<EventId>& writes = execution.coherence[read.cell];
    const auto source = std::ranges::find(writes, read.source);
    const auto overwriter = source == writes.end() ? writes.begin() : source + 1;
    if (overwriter != writes.end()) after[at].set(*overwriter);
  }
  return after;
}

Successors closed(Successors after) {
  for (std::size_t middle = 0; middle < after.size(); ++middle)
    for (auto& row : after)
      if (row[middle]) row |= after[middle];
  return after;
}

void keep_pairs_off_cycles(const Events& events, Pair kind, Successors& after) {
  std::vector<std::pair<EventId, EventId>> pairs;
  Successors with_all = after;
  for (EventId a; a < events.end_id(); ++a) {
    for (EventId b = a.plus(1); b < events.end_id(); ++b) {
      if (events[a].thread != events[b].thread || events[a].cell < 0 || events[b].cell < 0 ||
          kind_of_pair(events, a, b) != kind)
        continue;
      pairs.emplace_back(a, b);
      with_all[a].set(b);
    }
  }
  const Successors reach = closed(std::move(with_all));
  for (const auto& [a, b] : pairs)
    if (!reach[b][a]) after[a].set(b);
}

// The longest path to each event. No path has more edges than there are events.
std::vector<int> earliest_slots(const Events& events, const Successors& after) {
  std::vector<int> slots(events.size());
  bool changed = true;
  for (std::size_t pass = 0; changed && pass < events.size(); ++pass) {
    changed = false;
    for (EventId a; a < events.end_id(); ++a) {
      for (EventId b; b < events.end_id(); ++b) {
        const int earliest = slots[a] + (events[a].thread != events[b].thread);
        if (!after[a][b] || slots[b] >= earliest) continue;
        slots[b] = earliest;
        changed = true;
      }
    }
  }
  return slots;
}

}  // namespace

std::vector<AccessTime> time_accesses(const Execution& execution) {
  const Events& events = execution.events;
  if (count_of(events) > most_timed_events) return {};
  Successors after = communication(execution);
  for (const Pair kind : {Pair::fenced, Pair::load_store, Pair::load_load, Pair::store_store, Pair::store_load})
    keep_pairs_off_cycles(events, kind, after);
  const std::vector<int> slots = earliest_slots(events, after);

  std::vector<AccessTime> times;
  for (EventId at; at < events.end_id(); ++at) {
    if (events[at].cell < 0) continue;
    AccessTime& time = times.emplace_back(AccessTime{at, slots[at], slots[at]});
    for (EventId other; other < events.end_id(); ++other) {
      if (events[other].thread != events[at].thread) continue;
      if (other > at && events[other].cell >= 0) time.begins = std::min(time.begins, slots[other]);
      if (other >= at) continue;
      const bool is_full = is_full_fence(events[other]) || events[other].paired_read >= 0;
      time.follows_full_fence = is_full || (time.follows_full_fence && events[other].cell < 0);
    }
  }
  return times;
}

}  // namespace fenceline::checker
