#include "model/outlook.hpp"

#include <array>
#include <utility>

#include "support/lookup.hpp"

namespace fenceline {
namespace {

CellSet written_cells(const Op& op) {
  CellSet cells;
  for (int i = 0; op.writes() && i < op.extent; ++i)
    if (op.offset.reg >= 0 || op.offset.constant == i) cells.set(op.cell + i);
  return cells;
}

bool is_acquiring_read(const Op& op) {
  return !op.discards_result && acquires(op.order) && (op.kind != Op::Kind::compare_swap || acquires(op.failure_order));
}

// Whether the code runs straight from the read, past no write, to a jump that depends on it.
bool decides_a_jump(const FlatThread& thread, int read) {
  RegisterSet tainted;
  for (int at = read; at < count_of(thread.ops); ++at) {
    const Op& op = thread.ops[at];
    const auto carries = [&](Source source) { return source.reg >= 0 && tainted[source.reg]; };
    if (op.kind == Op::Kind::jump) return carries(op.a);
    if (at > read && (op.writes() || op.kind == Op::Kind::choose || op.kind == Op::Kind::select)) return false;
    const bool depends = at == read || (op.kind == Op::Kind::compute && (carries(op.a) || carries(op.b)));
    for (const int written : {op.result, op.status})
      if (written >= 0) tainted[written] = depends;
  }
  return false;
}

// May name too much, never too little: the axioms have the last word.
CellSet early_writes(const FlatThread& thread, int read, LoadBuffering rule) {
  const Op& first = thread.ops[read];
  const bool in_cpp = rule == LoadBuffering::unless_acquired_and_released;
  // In C++, a plain access on such a cycle is a race, and a race shows without the cycle too.
  if (in_cpp ? first.order == Order::plain : is_acquiring_read(first) || decides_a_jump(thread, read)) return {};
  CellSet cells;
  std::vector<std::array<bool, 2>> visited(thread.ops.size());
  std::vector<std::pair<int, bool>> waiting{{read + 1, is_acquiring_read(first)}};
  while (!waiting.empty()) {
    auto [at, acquired] = waiting.back();
    waiting.pop_back();
    if (at == count_of(thread.ops) || std::exchange(visited[at][acquired], true)) continue;
    const Op& op = thread.ops[at];
    if (op.kind == Op::Kind::fence) {
      acquired |= acquires(op.order);
      const bool arm_orders = op.barrier == Barrier::full || (op.barrier == Barrier::loads && !first.discards_result);
      if (in_cpp ? acquired && releases(op.order) : arm_orders) continue;
    }
    const bool ordered = in_cpp ? op.order == Order::plain || (acquired && releases(op.order)) : releases(op.order);
    if (!ordered) cells |= written_cells(op);
    for (const int next : successors(thread, at)) waiting.emplace_back(next, acquired);
  }
  return cells;
}

}  // namespace

Outlook look_ahead(const FlatThread& thread, LoadBuffering load_buffering, int thread_count) {
  // Coherence breaks a cycle that passes a read and a later write of one cell. C++ can get round that only with two
  // such pairs on different cells, which takes four threads.
  const bool own_cell_counts = load_buffering == LoadBuffering::unless_acquired_and_released && thread_count >= 4;
  const int size = count_of(thread.ops);
  Outlook outlook{std::vector<CellSet>(size + 1), std::vector<CellSet>(size), {}};
  for (int at = size - 1; at >= 0; --at) {
    const Op& op = thread.ops[at];
    outlook.may_write[at] = outlook.may_write[at + 1] | written_cells(op);
    if (op.reads() && load_buffering != LoadBuffering::never)
      outlook.early_writes[at] = early_writes(thread, at, load_buffering);
    if (op.reads() && op.extent == 1 && !own_cell_counts) outlook.early_writes[at].reset(op.cell);
    if (op.kind == Op::Kind::jump && op.target <= at &&
        !any(outlook.loops, [&](const Loop& loop) { return loop.head == op.target; }))
      outlook.loops.push_back({op.target, at});
  }
  outlook.earliest.resize(size + 1);
  for (int at = 0; at <= size; ++at) {
    outlook.earliest[at] = at;
    for (const Loop& loop : outlook.loops)
      if (loop.head <= at && at <= loop.last)
        outlook.earliest[at] = std::min(outlook.earliest[at], outlook.earliest[loop.head]);
    // A later loop may reach back past this op, but then it encloses it.
    outlook.may_write[at] = outlook.may_write[outlook.earliest[at]];
  }
  return outlook;
}

}  // namespace fenceline
