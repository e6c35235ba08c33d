// An execution while the graph search grows it: the events so far, and where each thread stands.
#pragma once

#include "search/symbolic_thread.hpp"

namespace fenceline {

struct PartialExecution {
  PartialExecution(const FlatProgram& flat, const Axioms& model, int most_retries);
  PartialExecution(const PartialExecution&) = delete;
  PartialExecution& operator=(const PartialExecution&) = delete;
  ~PartialExecution() = default;

  int size() const { return static_cast<int>(events.size()); }
  int thread_count() const { return static_cast<int>(threads.size()); }
  // Never inline: its graph takes 4 KB, which would stay in every frame of the search's recursion.
  [[gnu::noinline]] bool is_consistent() const { return axioms.consistent(Graph(execution)); }

  const Op& next_op(int t) const { return program.threads[t].ops[threads[t].pc]; }
  int next_cell(int t) const { return cell_of(next_op(t), threads[t].value(next_op(t).address)).value_or(0); }
  bool may_write(int t, int cell) const {
    return threads[t].may_go_on() && code[t].outlook.may_write[threads[t].pc][cell];
  }
  bool others_may_write(int reader, int cell) const;
  // Of two threads that are alike, the later one starts only once the earlier has: the other way round would give the
  // same executions with the two swapped.
  bool waits_for_twin(int t) const;

  Value value_of(int write, int cell) const {
    return write == initial_write ? program.memory[cell] : events[write].value;
  }
  Value final_value(int cell) const;
  // How many of a cell's writes a thread has seen or made; coherence keeps it from going back.
  int writes_seen(int t, int cell) const;
  // The same for its next read. A guess stands for a write that is newer than all that the thread had seen.
  int oldest_readable(int t, int cell) const;
  // Whether a spinning thread has read a value that has since been replaced, or one that it guessed.
  bool spins_on_stale_value(int t) const;

  const FlatProgram& program;
  const Axioms& axioms;
  std::vector<ThreadCode> code;
  std::vector<SymbolicThread> threads;
  Execution execution;
  std::vector<Event>& events = execution.events;
};

}  // namespace fenceline
