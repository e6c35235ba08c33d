// One execution as a graph of events.
#pragma once

#include <vector>

#include "program/operations.hpp"
#include "search/relation.hpp"

namespace fenceline {

// The reads that a value was computed from; `picked` adds those that only chose between values, as in CSEL.
struct Taint {
  EventSet computed;
  EventSet picked;

  friend Taint operator|(const Taint& a, const Taint& b) { return {a.computed | b.computed, a.picked | b.picked}; }
};

constexpr int initial_write = -1;
constexpr int future_write = -2;

struct Event {
  enum class Kind : std::uint8_t { read, write, fence };

  Kind kind = Kind::fence;
  int thread = 0;
  const Op* op = nullptr;
  Order order = Order::relaxed;
  int cell = -1;
  Value value = 0;
  int source = initial_write;  // for a read, the write that it reads
  int paired_read = -1;        // for the write of a read-modify-write
  Taint address, data, control;
};

// A thread's events stand in program order. Initial writes are not events: they precede everything.
struct Execution {
  std::vector<Event> events;
  std::vector<std::vector<int>> coherence;  // the writes to each cell, oldest first
  bool is_compiled = false;
};

// The sets and relations that every model starts from, under their usual names.
struct Graph {
  explicit Graph(const Execution& execution);

  template <class Test>
  EventSet where(Test test) const {
    EventSet found;
    for (int i = 0; i < size; ++i)
      if (test(events[i])) found.add(i);
    return found;
  }

  EventSet tagged(Tags tags) const {
    return where([&](const Event& event) { return event.op->tags.has(tags); });
  }

  // From each read that an event depends on in the given way, to that event.
  template <class Reads>
  Relation dependency(Reads reads) const {
    Relation relation(size);
    for (int i = 0; i < size; ++i) reads(events[i]).for_each([&](int read) { relation.add(read, i); });
    return relation;
  }

  const std::vector<Event>& events;
  int size;
  bool is_compiled;
  EventSet R, W, F, M;
  Relation same_thread, po, loc, rf, co, fr, rmw;
};

}  // namespace fenceline
