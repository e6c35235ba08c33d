#include "model/execution.hpp"

#include "support/lookup.hpp"

namespace fenceline {

Graph::Graph(const Execution& execution)
    : events(execution.events),
      size(count_of(events)),
      po(size),
      same_thread(size),
      loc(size),
      rf(size),
      co(size),
      fr(size),
      rmw(size) {
  for (int i = 0; i < size; ++i) {
    const Event& event = events[i];
    (event.kind == Event::Kind::read ? R : event.kind == Event::Kind::write ? W : F).add(i);
    if (event.paired_read >= 0) rmw[event.paired_read].add(i);
  }
  M = R | W;
  for (int i = 0; i < size; ++i) {
    // The first event of a thread, or on a cell, fills in the rows of all the others.
    if (same_thread[i].empty()) {
      const EventSet thread = where([&](const Event& other) { return other.thread == events[i].thread; });
      EventSet later = thread;
      thread.for_each([&](int event) {
        same_thread[event] = thread;
        po[event] = later = later - EventSet::only(event);
      });
    }
    if (M.has(i) && loc[i].empty()) {
      const EventSet cell = where([&](const Event& other) { return other.cell == events[i].cell; });
      cell.for_each([&](int event) { loc[event] = cell; });
    }
  }
  for (const std::vector<int>& writes : execution.coherence)
    for (int at = count_of(writes) - 2; at >= 0; --at)
      co[writes[at]] = co[writes[at + 1]] | EventSet::only(writes[at + 1]);
  R.for_each([&](int read) {
    const int source = events[read].source;
    if (source == initial_write) fr[read] = loc[read] & W;
    if (source < 0) return;
    rf[source].add(read);
    fr[read] = co[source];
  });
}

}  // namespace fenceline
