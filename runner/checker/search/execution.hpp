// One execution as a graph of events.
#pragma once

#include <vector>

#include "checker/search/relation.hpp"
#include "checker/search/vocabulary.hpp"

namespace fenceline::checker {

// The reads that a value was computed from; `picked` adds those that only chose between values, as in CSEL.
struct Taint {
  EventSet computed;
  EventSet picked;

  friend Taint operator|(const Taint& a, const Taint& b) { return {a.computed | b.computed, a.picked | b.picked}; }
};

constexpr EventId initial_write{-1};
constexpr EventId future_write{-2};

struct Event {
  enum class Kind : std::uint8_t { read, write, fence };

  Kind kind = Kind::fence;
  ThreadId thread;
  const Op* op = nullptr;
  Order order = Order::relaxed;
  CellId cell = no_cell;
  Value value = 0;
  EventId source = initial_write;  // for a read, the write that it reads
  EventId paired_read = no_event;  // for the write of a read-modify-write
  Taint address, data, control;
};

using Events = IdVector<EventId, Event>;

// A thread's events stand in program order. Initial writes are not events: they precede everything.
struct Execution {
  Events events;
  IdVector<CellId, std::vector<EventId>> coherence;  // the writes to each cell, oldest first
  bool is_compiled = false;
};

// The sets and relations that every model starts from, under their usual names.
struct Graph {
  explicit Graph(const Execution& execution);

  template <class Predicate>
  EventSet where(Predicate accepts) const {
    EventSet found;
    for (int i = 0; i < size; ++i)
      if (accepts(events[i])) found.add(i);
    return found;
  }

  EventSet tagged(Tags tags) const {
    return where([&](const Event& event) { return event.op->tags.has(tags); });
  }

  // From each read that an event depends on in the given way, to that event.
  template <class Reads>
  Relation dependency(Reads reads) const {
    Relation relation(size);
    for (int i = 0; i < size; ++i)
      reads(events[i]).for_each([&](int read) {
        if (!events[read].op->is_loose) relation.add(read, i);
      });
    return relation;
  }

  const std::vector<Event>& events;
  int size;
  bool is_compiled;
  EventSet R, W, F, M;
  Relation same_thread, po, loc, rf, co, fr, rmw;
};

}  // namespace fenceline::checker
