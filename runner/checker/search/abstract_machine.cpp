#include "checker/search/abstract_machine.hpp"

#include <algorithm>
#include <utility>

#include "base/support/errors.hpp"
#include "base/support/lookup.hpp"
#include "language/ir/streaming.hpp"

namespace fenceline::checker {
namespace {

// For each op and the end: whether on every path from there, the next thing that another thread could notice is a
// full fence.
std::vector<bool> find_ops_that_lead_to_fence(const FlatThread& thread, const CellSet& shared) {
  const int size = count_of(thread.ops);
  std::vector<bool> leads(size + 1, true);
  leads[size] = false;
  for (bool changed = true; changed;) {
    changed = false;
    for (int at = size - 1; at >= 0; --at) {
      const Op& op = thread.ops[at];
      if (!leads[at] || (op.kind == Op::Kind::fence && op.order == Order::seq_cst)) continue;
      leads[at] = (cells_in_reach(op) & shared).none() &&
                  std::ranges::all_of(successors(thread, at), [&](int next) -> bool { return leads[next]; });
      changed |= !leads[at];
    }
  }
  return leads;
}

}  // namespace

AbstractMachine::AbstractMachine(const FlatTest& test, MachineRules rules, int extra_room)
    : test_(test),
      rules_(rules),
      views_(rules.view_per_thread ? count_of(test.threads) : 1),
      cells_(count_of(test.memory)),
      writers_(cells_) {
  FENCELINE_ASSERT(!rules.finds_races || !rules.buffers_writes);
  int base = views_ * cells_;
  for (const FlatThread& thread : test.threads) {
    base_.push_back(base);
    base += first_register + count_of(thread.initial);
    CellSet written;
    int stores = 0;
    for (const Op& op : thread.ops) {
      stores += op.kind == Op::Kind::store || (op.is_loose && op.writes());
      has_streaming_stores_ |= op.tags.has(streaming_store_tag());
      if (op.writes()) written |= cells_in_reach(op);
    }
    capacity_.push_back(stores + extra_room);
    if (rules.view_per_thread) leads_to_fence_.push_back(find_ops_that_lead_to_fence(thread, shared_cells(test)));
    for (CellId cell; cell < cells_; ++cell) writers_[cell] += written[cell];
  }
}

MachineState AbstractMachine::initial_state() const {
  MachineState state;
  for (int view = 0; view < views_; ++view)
    state.words.insert(state.words.end(), test_.memory.begin(), test_.memory.end());
  for (const FlatThread& thread : test_.threads) {
    state.words.insert(state.words.end(), {0, 0, -1});
    state.words.insert(state.words.end(), thread.initial.begin(), thread.initial.end());
  }
  for (ThreadId thread; thread < count_of(base_); ++thread) run_locally(state, thread);
  return state;
}

void AbstractMachine::restart(MachineState& state, ThreadId thread) const {
  state.words[base_[thread] + pc] = 0;
  std::ranges::copy(test_.threads[thread].initial, state.words.begin() + base_[thread] + first_register);
  run_locally(state, thread);
}

void AbstractMachine::list_values(MachineState& state, std::vector<Value*>& values) const {
  values.clear();
  for (int word = 0; word < views_ * cells_; ++word) values.push_back(&state.words[word]);
  for (PendingWrite& write : state.pending) values.push_back(&write.value);
  for (ThreadId thread; thread < count_of(base_); ++thread)
    for (int reg = 0; reg < count_of(test_.threads[thread].initial); ++reg)
      values.push_back(&state.words[base_[thread] + first_register + reg]);
}

const Op* AbstractMachine::next_op(const MachineState& state, ThreadId thread) const {
  const std::vector<Op>& ops = test_.threads[thread].ops;
  const Value at = state.words[base_[thread] + pc];
  return at < count_of(ops) ? &ops[at] : nullptr;
}

std::optional<CellId> AbstractMachine::next_cell(const MachineState& state, ThreadId thread) const {
  const Op* op = next_op(state, thread);
  return op && op->is_access() ? cell_of(*op, get(state, thread, op->address)) : std::nullopt;
}

bool AbstractMachine::is_final(const MachineState& state) const {
  for (ThreadId thread; thread < count_of(base_); ++thread)
    if (next_op(state, thread)) return false;
  return state.pending.empty();
}

State AbstractMachine::outcome(const MachineState& state, int view) const {
  return final_state(
      test_, [&](ThreadId thread, int reg) { return get(state, thread, {reg}); },
      [&](CellId cell) { return state.words[view * cells_ + cell]; });
}

Value AbstractMachine::get(const MachineState& state, ThreadId thread, Source source) const {
  return source.is_constant() ? source.constant : state.words[base_[thread] + first_register + source.reg];
}

void AbstractMachine::set(MachineState& state, ThreadId thread, int reg, Value value) const {
  if (reg >= 0) state.words[base_[thread] + first_register + reg] = value;
}

// Whether the stores before it must arrive before those after it, in a buffer where some need not.
bool AbstractMachine::is_barrier(const Op& op) const {
  if (!rules_.keeps_write_order) return releases(op.order);
  return has_streaming_stores_ && op.tags.has(store_fence_tag());
}

// With a view for each thread, a store that a full fence follows reaches all views as one step. Otherwise the views
// could disagree on the order of two stores, and no number of fences would give sc.
bool AbstractMachine::writes_at_once(ThreadId thread, const Op& op) const {
  if (op.is_loose && rules_.buffers_writes) return false;
  if (!rules_.buffers_writes || op.kind != Op::Kind::store || op.order == Order::seq_cst) return true;
  return rules_.view_per_thread && leads_to_fence_[thread][&op - test_.threads[thread].ops.data() + 1];
}

bool AbstractMachine::is_full(const MachineState& state, ThreadId thread) const {
  for (int view = 0; view < views_; ++view) {
    const auto is_held = [&](const PendingWrite& write) { return write.writer == thread && write.view == view; };
    if (std::ranges::count_if(state.pending, is_held) >= capacity_[thread]) return true;
  }
  return false;
}

std::optional<std::pair<ThreadId, ThreadId>> AbstractMachine::racing_threads(const MachineState& state) const {
  if (!rules_.finds_races) return std::nullopt;
  const auto writes = [&](ThreadId thread, CellId cell) {
    const Op& op = *next_op(state, thread);
    return writes_after_reading(op, state.words[cell], get(state, thread, op.b));
  };
  for (ThreadId plain; plain < count_of(base_); ++plain) {
    const auto cell = next_cell(state, plain);
    if (!cell || next_op(state, plain)->order != Order::plain) continue;
    for (ThreadId other; other < count_of(base_); ++other)
      if (other != plain && next_cell(state, other) == cell && (writes(plain, *cell) || writes(other, *cell)))
        return std::pair(plain, other);
  }
  return std::nullopt;
}

bool AbstractMachine::can_step(const MachineState& state, ThreadId thread) {
  const Op* op = next_op(state, thread);
  if (!op) return false;
  const auto cell = cell_of(*op, get(state, thread, op->address));
  const Value b = get(state, thread, op->b);
  const auto at = static_cast<int>(state.words[base_[thread] + pc]);
  if ((op->is_access() && !cell) ||
      (op->kind == Op::Kind::compute && !evaluate(test_.threads[thread], at, get(state, thread, op->a), b))) {
    Fault fault = fault_at(test_, thread, *op, op->is_access() ? get(state, thread, op->address) : b);
    if (fault.kind > fault_.kind) fault_ = std::move(fault);
    return false;
  }
  if (op->writes() && !writes_at_once(thread, *op)) {
    const bool full = is_full(state, thread);
    filled_a_buffer_ |= full;
    return !full;
  }
  return !write_in_the_way(state, {Move::Kind::step, static_cast<std::uint16_t>(thread)});
}

std::optional<int> AbstractMachine::write_in_the_way(const MachineState& state, Move move) const {
  if (move.kind == Move::Kind::deliver) return older_write_in_the_way(state, move.index);
  const ThreadId thread = move.thread();
  const Op& op = *next_op(state, thread);
  const bool is_full_fence = op.kind == Op::Kind::fence && op.order == Order::seq_cst;
  if (!is_full_fence && !(op.writes() && writes_at_once(thread, op))) return std::nullopt;
  const std::optional<CellId> cell = next_cell(state, thread);
  const bool drains = rules_.keeps_write_order || releases(op.order) || state.words[base_[thread] + barrier_due];
  for (int at = 0; at < count_of(state.pending); ++at) {
    const PendingWrite& write = state.pending[at];
    if (write.writer == thread ? drains || write.after_barrier || write.cell == cell
                               : rules_.view_per_thread && write.cell == cell)
      return at;
  }
  return std::nullopt;
}

std::optional<int> AbstractMachine::older_write_in_the_way(const MachineState& state, int index) const {
  const PendingWrite& write = state.pending[index];
  for (int at = index; at > 0; --at) {
    const PendingWrite& older = state.pending[at - 1];
    if (older.writer != write.writer || older.view != write.view) break;
    const bool stay_in_order = rules_.keeps_write_order && !older.streams && !write.streams;
    if (stay_in_order || older.cell == write.cell || state.pending[at].after_barrier) return at - 1;
  }
  return std::nullopt;
}

void AbstractMachine::list_moves(const MachineState& state, std::vector<Move>& moves) {
  moves.clear();
  // Deliveries come first, so that a witness keeps a store waiting only where it must.
  for (int at = 0; at < count_of(state.pending); ++at)
    if (!older_write_in_the_way(state, at)) moves.push_back({Move::Kind::deliver, static_cast<std::uint16_t>(at)});
  for (ThreadId thread; thread < count_of(base_); ++thread) {
    if (!can_step(state, thread)) continue;
    moves.push_back({Move::Kind::step, static_cast<std::uint16_t>(thread)});
    if (next_op(state, thread)->kind == Op::Kind::choose)
      moves.push_back({Move::Kind::other_choice, static_cast<std::uint16_t>(thread)});
  }
}

bool AbstractMachine::is_private(const MachineState& state, Move move) const {
  if (move.kind == Move::Kind::deliver) return false;
  const Op& op = *next_op(state, move.thread());
  return op.kind == Op::Kind::fence ||
         (op.kind == Op::Kind::store && !rules_.view_per_thread && !writes_at_once(move.thread(), op));
}

// Stops at a second jump backwards, so that a loop without accesses is a run of states like any other.
void AbstractMachine::run_locally(MachineState& state, ThreadId thread) const {
  Value& at = state.words[base_[thread] + pc];
  int jumps_back = 0;
  for (const Op* op = next_op(state, thread); op && op->is_local() && jumps_back < 2; op = next_op(state, thread)) {
    const Value a = get(state, thread, op->a);
    const Value b = get(state, thread, op->b);
    if (op->kind == Op::Kind::jump) {
      jumps_back += a && op->target <= at;
      at = a ? op->target : at + 1;
      continue;
    }
    const Value selected = get(state, thread, op->c) ? a : b;
    const auto result =
        op->kind == Op::Kind::select ? selected : evaluate(test_.threads[thread], static_cast<int>(at), a, b);
    if (!result) break;
    if (on_compute && !is_dead(test_.threads[thread], static_cast<int>(at))) on_compute(*op, a, b);
    set(state, thread, op->result, *result);
    ++at;
  }
  const FlatThread& code = test_.threads[thread];
  for (int reg = 0; reg < count_of(code.initial); ++reg)
    if (!code.live[at][reg]) set(state, thread, reg, 0);
}

void AbstractMachine::commit(MachineState& state, ThreadId writer, int view, CellId cell, Value value) const {
  state.words[view * cells_ + cell] = value;
  for (ThreadId thread; thread < count_of(base_); ++thread) {
    Value& reserved = state.words[base_[thread] + reserved_cell];
    if (thread != writer && view_of(thread) == view && reserved == cell) reserved = -1;
  }
}

void AbstractMachine::buffer(MachineState& state, ThreadId thread, const Op& op, CellId cell, Value value) const {
  const bool barrier = std::exchange(state.words[base_[thread] + barrier_due], 0) || is_barrier(op);
  const bool streams = op.tags.has(streaming_store_tag());
  for (int view = 0; view < views_; ++view) {
    if (rules_.view_per_thread && view == thread) {
      commit(state, thread, view, cell, value);
      continue;
    }
    const auto end = std::find_if(state.pending.begin(), state.pending.end(), [&](const PendingWrite& write) {
      return std::pair(write.writer, write.view) > std::pair(thread, view);
    });
    const PendingWrite* last =
        end != state.pending.begin() && end[-1].writer == thread && end[-1].view == view ? &end[-1] : nullptr;
    const bool after_barrier = last && barrier;
    // Nobody can tell a repeated store from a single one when the cell has no other writer.
    const bool repeats = last && last->cell == cell && last->value == value && writers_[cell] == 1 && !after_barrier &&
                         last->streams == streams;
    if (repeats && merges_repeated_stores) continue;
    state.pending.insert(end, {thread, view, cell, value, after_barrier, streams});
  }
}

std::optional<TraceStep> AbstractMachine::access(MachineState& state, ThreadId thread, const Op& op) const {
  using Kind = TraceStep::Kind;
  const auto reached = cell_of(op, get(state, thread, op.address));
  FENCELINE_ASSERT(reached);
  const CellId cell = *reached;
  TraceStep step{.thread = thread, .line = op.line, .cell = cell, .view = view_of(thread)};
  step.read = state.words[step.view * cells_ + cell];
  for (const PendingWrite& write : state.pending) {
    if (write.writer != thread || write.view != step.view || write.cell != cell) continue;
    step.read = write.value;
    step.kind = Kind::forwarded_read;
  }
  if (on_compute && op.writes()) on_compute(op, step.read, get(state, thread, op.a));
  step.written = stored_value(test_, op, step.read, get(state, thread, op.a));
  Value& reserved = state.words[base_[thread] + reserved_cell];
  bool writes = writes_after_reading(op, step.read, get(state, thread, op.b));
  if (op.kind == Op::Kind::store_conditional) writes = std::exchange(reserved, -1) == cell && !op.spurious;
  if (op.exclusive) reserved = cell;
  set(state, thread, op.result, wrap(step.read, op.type));
  set(state, thread, op.status, op.kind == Op::Kind::compare_swap ? writes : !writes);
  if (!writes) return op.reads() ? std::optional(step) : std::nullopt;

  if (writes_at_once(thread, op)) {
    step.kind = op.reads() ? Kind::update : Kind::write;
    for (int view = 0; view < views_; ++view) commit(state, thread, view, cell, step.written);
  } else {
    step.kind = Kind::buffered_write;
    buffer(state, thread, op, cell, step.written);
  }
  return step;
}

std::optional<TraceStep> AbstractMachine::make(MachineState& state, Move move) const {
  if (move.kind == Move::Kind::deliver) {
    FENCELINE_ASSERT(move.index < state.pending.size() && !older_write_in_the_way(state, move.index));
    const PendingWrite write = state.pending[move.index];
    const bool was_oldest = move.index == 0 || state.pending[move.index - 1].writer != write.writer ||
                            state.pending[move.index - 1].view != write.view;
    const auto next = state.pending.erase(state.pending.begin() + move.index);
    if (was_oldest && next != state.pending.end()) next->after_barrier = false;
    commit(state, write.writer, write.view, write.cell, write.value);
    return TraceStep{.kind = TraceStep::Kind::delivery,
                     .thread = write.writer,
                     .cell = write.cell,
                     .view = write.view,
                     .written = write.value};
  }
  const ThreadId thread = move.thread();
  const Op& op = *next_op(state, thread);
  std::optional<TraceStep> step;
  if (op.is_access()) step = access(state, thread, op);
  if (op.kind == Op::Kind::fence) {
    step = TraceStep{.kind = TraceStep::Kind::fence, .thread = thread, .line = op.line};
    const bool has_pending =
        std::ranges::any_of(state.pending, [&](const PendingWrite& write) { return write.writer == thread; });
    if (is_barrier(op)) state.words[base_[thread] + barrier_due] = has_pending;
  }
  Value& at = state.words[base_[thread] + pc];
  if (!op.is_local()) at = move.kind == Move::Kind::other_choice ? op.target : at + 1;
  run_locally(state, thread);
  return step;
}

}  // namespace fenceline::checker
