#include "checker/search/outlook.hpp"

#include <array>
#include <utility>

#include "base/support/lookup.hpp"

namespace fenceline::checker {
namespace {

CellSet written_cells(const Op& op) { return op.writes() ? cells_in_reach(op) : CellSet(); }

bool is_acquiring_read(const Op& op) {
  return acquires(op.order) && (op.kind != Op::Kind::compare_swap || acquires(op.failure_order));
}

// Whether the code runs straight from the read, past no write, to a jump that depends on it.
bool decides_a_jump(const FlatThread& thread, int read) {
  RegisterSet tainted;
  for (int at = read; at < count_of(thread.ops); ++at) {
    const Op& op = thread.ops[at];
    const auto carries = [&](Source source) { return source.reg >= 0 && tainted[source.reg]; };
    if (op.kind == Op::Kind::jump) return carries(op.a) && op.control_end < 0;
    if (at > read && (op.writes() || op.kind == Op::Kind::choose || op.kind == Op::Kind::select)) return false;
    const bool depends = at == read || (op.kind == Op::Kind::compute && (carries(op.a) || carries(op.b)));
    for (const int written : {op.result, op.status})
      if (written >= 0) tainted[written] = depends;
  }
  return false;
}

CellSet early_writes(const FlatTest& test, const FlatThread& thread, int read, const LoadBuffering& rule) {
  const Op& first = thread.ops[read];
  if (rule.holds_back_all(first, first, is_acquiring_read(first))) return {};
  if (rule.keeps_dependencies && !first.is_loose && !test.is_compiled() && decides_a_jump(thread, read)) return {};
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
      if (rule.holds_back_all(first, op, acquired)) continue;
    }
    if (op.writes() && !rule.holds_back(op, acquired)) cells |= written_cells(op);
    for (const int next : successors(thread, at)) waiting.emplace_back(next, acquired);
  }
  // Coherence breaks a cycle that passes a read and a later write of one cell. A language can get round that only with
  // two such pairs on different cells, which takes four threads.
  const bool own_cell_counts = !rule.keeps_dependencies && test.threads.size() >= 4;
  if (const CellSet own = cells_in_reach(first); own.count() == 1 && !own_cell_counts) cells &= ~own;
  return cells;
}

// In a language, a cycle of program order and reads-from needs two cells whose reads may fail to synchronise with their
// writes. With none it would be a cycle of happens-before, and with one it would break the coherence of that cell.
bool has_two_weak_cells(const FlatTest& test) {
  CellSet weak;
  for (const FlatThread& thread : test.threads)
    for (const Op& op : thread.ops)
      if (op.order != Order::plain && ((op.reads() && !is_acquiring_read(op)) || (op.writes() && !releases(op.order))))
        weak |= cells_in_reach(op);
  return weak.count() >= 2;
}

bool uses_reservation(const FlatThread& thread, int from) {
  std::vector<bool> visited(thread.ops.size());
  for (std::vector<int> waiting{from}; !waiting.empty();) {
    const int at = waiting.back();
    waiting.pop_back();
    if (at == count_of(thread.ops) || visited[at]) continue;
    visited[at] = true;
    if (thread.ops[at].kind == Op::Kind::store_conditional) return true;
    if (!thread.ops[at].exclusive) std::ranges::copy(successors(thread, at), std::back_inserter(waiting));
  }
  return false;
}

bool are_alike(const FlatThread& a, const FlatThread& b) {
  const auto same_but_for_line = [](Op one, const Op& other) {
    one.line = other.line;
    return one == other;
  };
  return a.live.back().none() && b.live.back().none() && a.initial == b.initial &&
         std::ranges::equal(a.ops, b.ops, same_but_for_line);
}

}  // namespace

Outlook look_ahead(const FlatTest& test, int index, const LoadBuffering* load_buffering, Shortcuts shortcuts) {
  const FlatThread& thread = test.threads[index];
  const int size = count_of(thread.ops);
  Outlook outlook{std::vector<CellSet>(size + 1), std::vector<CellSet>(size), {}};
  for (ThreadId earlier; earlier < index; ++earlier)
    if (shortcuts.twins && are_alike(test.threads[earlier], thread)) outlook.twin = earlier;
  const bool may_buffer_loads = load_buffering && (load_buffering->keeps_dependencies || has_two_weak_cells(test));
  for (int at = size - 1; at >= 0; --at) {
    const Op& op = thread.ops[at];
    outlook.may_write[at] = outlook.may_write[at + 1] | written_cells(op);
    if (op.reads() && may_buffer_loads) outlook.early_writes[at] = early_writes(test, thread, at, *load_buffering);
    if (op.kind == Op::Kind::jump && op.target <= at &&
        !std::ranges::any_of(outlook.loops, [&](const Loop& loop) { return loop.head == op.target; }))
      outlook.loops.push_back({op.target, at, uses_reservation(thread, op.target)});
  }
  for (int at = 0; at < size && thread.has_loop && shortcuts.spurious_failures; ++at)
    if (thread.ops[at].kind == Op::Kind::choose && thread.ops[at].spurious)
      outlook.loops.push_back({at, at, uses_reservation(thread, at), true});
  outlook.earliest.resize(size + 1);
  for (int at = 0; at <= size; ++at) {
    outlook.earliest[at] = at;
    for (const Loop& loop : outlook.loops)
      if (loop.head <= at && at <= loop.last)
        outlook.earliest[at] = std::min(outlook.earliest[at], outlook.earliest[loop.head]);
    // A later loop may reach back past this op, but then it encloses it.
    outlook.may_write[at] = outlook.may_write[outlook.earliest[at]];
    if (load_buffering && !shortcuts.early_writes && at < size) outlook.early_writes[at] = outlook.may_write[at];
  }
  return outlook;
}

}  // namespace fenceline::checker
