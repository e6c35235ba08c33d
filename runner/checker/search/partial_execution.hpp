// An execution while the graph search grows it: the events so far, and where each thread stands.
#pragma once

#include "base/support/errors.hpp"
#include "checker/search/symbolic_thread.hpp"

namespace fenceline::checker {

struct PartialExecution {
  PartialExecution(const FlatTest& flat, const Axioms& model, int most_retries, Shortcuts shortcuts);
  PartialExecution(const PartialExecution&) = delete;
  PartialExecution& operator=(const PartialExecution&) = delete;
  ~PartialExecution() = default;

  EventId size() const { return events.end_id(); }
  int thread_count() const { return static_cast<int>(threads.size()); }
  // Never inline: its graph takes 4 KB, which would stay in every frame of the search's recursion.
  [[gnu::noinline]] bool is_consistent() const { return axioms.consistent(Graph(execution)); }

  const Op& next_op(ThreadId t) const { return test.threads[t].ops[threads[t].pc]; }
  // A thread stops before a wild access, so there is one.
  CellId next_cell(ThreadId t) const {
    const auto cell = cell_of(next_op(t), threads[t].value(next_op(t).address));
    FENCELINE_ASSERT(cell);
    return *cell;
  }
  bool may_write(ThreadId t, CellId cell) const {
    return threads[t].may_go_on() && code[t].outlook.may_write[threads[t].pc][cell];
  }
  bool others_may_write(ThreadId reader, CellId cell) const;
  // Whether some write could overtake a read of its thread.
  bool may_guess() const;
  // Of two threads that are alike, the later one starts only once the earlier has: the other way round would give the
  // same executions with the two swapped.
  bool waits_for_twin(ThreadId t) const;

  Value value_of(EventId write, CellId cell) const {
    return write == initial_write ? test.memory[cell] : events[write].value;
  }
  Value final_value(CellId cell) const;
  // How many of a cell's writes a thread has seen or made; coherence keeps it from going back.
  int writes_seen(ThreadId t, CellId cell) const;
  // The same for its next read. A guess stands for a write that is newer than all that the thread had seen.
  int oldest_readable(ThreadId t, CellId cell) const;
  // Whether a spinning thread has read a value that has since been replaced, or one that it guessed.
  bool spins_on_stale_value(ThreadId t) const;

  const FlatTest& test;
  const Axioms& axioms;
  IdVector<ThreadId, ThreadCode> code;
  IdVector<ThreadId, SymbolicThread> threads;
  Execution execution;
  Events& events = execution.events;
};

}  // namespace fenceline::checker
