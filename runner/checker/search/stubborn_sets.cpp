#include "checker/search/stubborn_sets.hpp"

#include <algorithm>

#include "base/support/errors.hpp"
#include "base/support/lookup.hpp"

namespace fenceline::checker {
namespace {

CellSet observed_cells(const FlatTest& test) {
  CellSet cells;
  for (const Observed& observed : test.source->observed)
    if (observed.in_memory()) cells.set(cell_of(*test.source, observed));
  return cells;
}

}  // namespace

StubbornSets::StubbornSets(const FlatTest& test, const AbstractMachine& machine, int judged_view)
    : test_(test), machine_(machine), threads_(count_of(test.threads)) {
  FENCELINE_ASSERT(!test.has_loop() && machine.views() == threads_);
  for (ThreadId thread; thread < threads_; ++thread) {
    const std::vector<Op>& ops = test.threads[thread].ops;
    std::vector<Future>& futures = futures_.emplace_back(ops.size() + 1);
    if (thread == judged_view) futures.back().live = observed_cells(test);
    // With no loop, all that can follow an op stands after it.
    for (int at = count_of(ops) - 1; at >= 0; --at) {
      const Op& op = ops[at];
      Future& future = futures[at] = futures[at + 1];
      if (op.reads() || op.kind == Op::Kind::store_conditional) future.reads |= cells_in_reach(op);
      if (op.writes()) future.writes |= cells_in_reach(op);
      if (op.writes() && machine.writes_at_once(thread, op)) future.writes_at_once |= cells_in_reach(op);
      future.live |= future.reads;
    }
  }
}

const StubbornSets::Future& StubbornSets::future_of(const MachineState& state, ThreadId thread) const {
  const Op* op = machine_.next_op(state, thread);
  return op ? futures_[thread][op - test_.threads[thread].ops.data()] : futures_[thread].back();
}

// All that may change a cell of a view, but for the writes of one thread, which keep their order.
void StubbornSets::add_rivals_in_view(const MachineState& state, int view, CellId cell, ThreadId writer,
                                      Nodes& nodes) const {
  if (!future_of(state, ThreadId(view)).live[cell]) return;
  for (ThreadId other; other < threads_; ++other)
    if (other != writer && future_of(state, other).writes[cell]) nodes.push_back(other);
  for (int at = 0; at < count_of(state.pending); ++at) {
    const PendingWrite& write = state.pending[at];
    if (write.view == view && write.cell == cell && write.writer != writer) nodes.push_back(threads_ + at);
  }
}

StubbornSets::Nodes StubbornSets::needed_with_step(const MachineState& state, ThreadId thread) const {
  const Op* op = machine_.next_op(state, thread);
  if (!op) return {};
  if (const auto first = machine_.write_in_the_way(state, {Move::Kind::step, static_cast<std::uint16_t>(thread)}))
    return {threads_ + *first};
  const std::optional<CellId> cell = machine_.next_cell(state, thread);
  if (!cell) return {};
  Nodes nodes;
  add_rivals_in_view(state, thread, *cell, thread, nodes);
  if (!op->writes()) return nodes;
  // A write at once changes every view, and must wait for every pending write to its cell.
  const bool is_at_once = machine_.writes_at_once(thread, *op);
  for (ThreadId other; other < threads_; ++other) {
    const Future& future = future_of(state, other);
    if (is_at_once ? future.reads[*cell] || future.writes[*cell] : future.writes_at_once[*cell]) nodes.push_back(other);
  }
  return nodes;
}

StubbornSets::Nodes StubbornSets::needed_with_delivery(const MachineState& state, int index) const {
  if (const auto first = machine_.write_in_the_way(state, {Move::Kind::deliver, static_cast<std::uint16_t>(index)}))
    return {threads_ + *first};
  const PendingWrite& write = state.pending[index];
  Nodes nodes;
  if (future_of(state, ThreadId(write.view)).reads[write.cell]) nodes.push_back(write.view);
  add_rivals_in_view(state, write.view, write.cell, write.writer, nodes);
  return nodes;
}

void StubbornSets::narrow(const MachineState& state, std::vector<Move>& moves) const {
  const auto node_of = [&](Move move) { return move.index + (move.kind == Move::Kind::deliver ? threads_ : 0); };
  std::vector<Move> fewest = moves;
  for (const Move first : moves) {
    if (fewest.size() == 1) break;
    Nodes set{node_of(first)};
    for (std::size_t at = 0; at < set.size(); ++at)
      for (const int node : set[at] < threads_ ? needed_with_step(state, ThreadId(set[at]))
                                               : needed_with_delivery(state, set[at] - threads_))
        add_once(set, node);
    std::vector<Move> kept = moves;
    std::erase_if(kept, [&](Move move) { return !has(set, node_of(move)); });
    if (kept.size() < fewest.size()) fewest = std::move(kept);
  }
  moves = std::move(fewest);
}

void StubbornSets::clear_dead_cells(MachineState& state) const {
  const int cells = count_of(test_.memory);
  for (ThreadId view; view < threads_; ++view) {
    const CellSet& live = future_of(state, view).live;
    for (CellId cell; cell < cells; ++cell)
      if (!live[cell]) state.words[view * cells + cell] = 0;
  }
}

bool views_can_disagree(const FlatTest& test) {
  CellSet written;
  CellSet written_by_two;
  for (const FlatThread& thread : test.threads) {
    CellSet own;
    for (const Op& op : thread.ops)
      if (op.writes()) own |= cells_in_reach(op);
    written_by_two |= written & own;
    written |= own;
  }
  return (written_by_two & observed_cells(test)).any();
}

}  // namespace fenceline::checker
