// One machine for all models that have no axioms: threads, views of memory, and writes on their way between them.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "checker/search/exploration.hpp"

namespace fenceline::checker {

struct MachineRules {
  bool buffers_writes = false;
  bool keeps_write_order = true;  // otherwise only writes to one location, or across a barrier, stay in order
  bool view_per_thread = false;   // otherwise all threads share one memory
  bool finds_races = false;       // only with no buffers
};

// Invariant: `pending` is sorted by writer, then view, then age, and dead registers are 0, so that equal states are
// equal here.
struct MachineState {
  std::vector<Value> words;  // the views of memory, then each thread's control words and registers
  std::vector<PendingWrite> pending;
};

// What can happen next: thread t takes a step (one way or the other, at a choice), or a pending write arrives.
struct Move {
  enum class Kind : std::uint8_t { step, other_choice, deliver };

  Kind kind = Kind::step;
  std::uint16_t index = 0;  // of the thread, or the pending write

  ThreadId thread() const { return ThreadId(index); }
};

class AbstractMachine {
 public:
  // A buffer has room for each of its thread's stores, and for this many more from loops.
  AbstractMachine(const FlatTest& test, MachineRules rules, int extra_room);

  MachineState initial_state() const;
  void list_moves(const MachineState& state, std::vector<Move>& moves);
  // True if no other move can tell whether this one has been made, so that making it first loses nothing.
  bool is_private(const MachineState& state, Move move) const;
  // The index of a pending write that must arrive before this move can be made, if there is one.
  std::optional<int> write_in_the_way(const MachineState& state, Move move) const;
  // Gives what an onlooker would see of the move, without the snapshot of memory.
  std::optional<TraceStep> make(MachineState& state, Move move) const;

  // Puts a thread that has finished back at its start.
  void restart(MachineState& state, ThreadId thread) const;
  // Every value in memory, in a buffer or in a register.
  void list_values(MachineState& state, std::vector<Value*>& values) const;
  // If set, it is shown each computation, with its operands.
  std::function<void(const Op&, Value, Value)> on_compute;

  int views() const { return views_; }
  int view_of(ThreadId thread) const { return views_ == 1 ? 0 : int{thread}; }
  // Null once the thread has finished.
  const Op* next_op(const MachineState& state, ThreadId thread) const;
  // Empty unless the thread's next op is an access with a good address.
  std::optional<CellId> next_cell(const MachineState& state, ThreadId thread) const;
  // Whether a writing op reaches all of memory as one step, and passes no buffer.
  bool writes_at_once(ThreadId thread, const Op& op) const;
  bool is_final(const MachineState& state) const;
  // Views can disagree for good, so each has its own outcome.
  State outcome(const MachineState& state, int view) const;

  // Two threads whose next accesses conflict, one of them plain, if the rules ask for races.
  std::optional<std::pair<ThreadId, ThreadId>> racing_threads(const MachineState& state) const;

  bool merges_repeated_stores = true;

  const Fault& fault() const { return fault_; }
  bool filled_a_buffer() const { return filled_a_buffer_; }

 private:
  enum ControlWord : std::uint8_t { pc, barrier_due, reserved_cell, first_register };

  Value get(const MachineState& state, ThreadId thread, Source source) const;
  void set(MachineState& state, ThreadId thread, int reg, Value value) const;
  bool is_barrier(const Op& op) const;
  bool is_full(const MachineState& state, ThreadId thread) const;
  bool can_step(const MachineState& state, ThreadId thread);
  std::optional<int> older_write_in_the_way(const MachineState& state, int index) const;
  void run_locally(MachineState& state, ThreadId thread) const;
  void commit(MachineState& state, ThreadId writer, int view, CellId cell, Value value) const;
  void buffer(MachineState& state, ThreadId thread, const Op& op, CellId cell, Value value) const;
  std::optional<TraceStep> access(MachineState& state, ThreadId thread, const Op& op) const;

  const FlatTest& test_;
  MachineRules rules_;
  int views_;
  int cells_;
  std::vector<int> base_;  // where each thread's words start
  std::vector<int> capacity_;
  std::vector<int> writers_;                       // how many threads write each cell
  std::vector<std::vector<bool>> leads_to_fence_;  // for each op of each thread, with a view for each
  bool has_streaming_stores_ = false;
  Fault fault_;
  bool filled_a_buffer_ = false;
};

}  // namespace fenceline::checker
