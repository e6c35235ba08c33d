#include "checker/search/execution.hpp"

#include "base/support/lookup.hpp"

namespace fenceline::checker {
namespace {

// The events of each thread, or on each cell, as a relation among them.
template <class Part>
Relation sharing(const std::vector<Event>& events, Part Event::*part) {
  const int size = count_of(events);
  Relation related(size);
  for (int first = 0; first < size; ++first) {
    if (events[first].*part < 0 || related.has(first, first)) continue;
    EventSet group;
    for (int other = first; other < size; ++other)
      if (events[other].*part == events[first].*part) group.add(other);
    group.for_each([&](int member) { related.add_all(member, group); });
  }
  return related;
}

void keep_only_later(Relation& relation) {
  for (int event = 0; event < relation.size(); ++event) {
    std::fill_n(relation.row(event), event / word_bits, 0);
    relation.row(event)[event / word_bits] &= ~Word{1} << (event % word_bits);
  }
}

}  // namespace

Graph::Graph(const Execution& execution)
    : events(execution.events),
      size(count_of(events)),
      is_compiled(execution.is_compiled),
      same_thread(sharing(events, &Event::thread)),
      po(same_thread),
      loc(sharing(events, &Event::cell)),
      rf(size),
      co(size),
      fr(size),
      rmw(size) {
  keep_only_later(po);
  for (int i = 0; i < size; ++i) {
    const Event& event = events[i];
    switch (event.kind) {
      case Event::Kind::read: R.add(i); break;
      case Event::Kind::write: W.add(i); break;
      case Event::Kind::fence: F.add(i); break;
    }
    if (event.paired_read >= 0) rmw.add(event.paired_read, i);
  }
  M = R | W;
  for (const std::vector<EventId>& writes : execution.coherence) {
    for (int at = count_of(writes) - 2; at >= 0; --at) {
      std::copy_n(co.row(writes[at + 1]), co.width(), co.row(writes[at]));
      co.add(writes[at], writes[at + 1]);
    }
  }
  R.for_each([&](int read) {
    const int source = events[read].source;
    if (source == initial_write)
      for (int place = 0; place < fr.width(); ++place) fr.row(read)[place] = loc.row(read)[place] & W.word(place);
    if (source < 0) return;
    rf.add(source, read);
    std::copy_n(co.row(source), co.width(), fr.row(read));
  });
}

}  // namespace fenceline::checker
