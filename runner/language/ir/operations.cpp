#include "language/ir/operations.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/support/lookup.hpp"

namespace fenceline::language {

bool FlatTest::has_loop() const { return std::ranges::any_of(threads, &FlatThread::has_loop); }

FlatTest lower(const Test& test, Mapping mapping) {
  FlatTest flat{.source = &test};
  for (const Location& location : test.locations) {
    flat.memory.insert(flat.memory.end(), location.initial.begin(), location.initial.end());
    flat.cell_types.resize(flat.memory.size(), location.type);
  }
  for (int thread = 0; thread < count_of(test.threads); ++thread) {
    FlatThread& code = flat.threads.emplace_back(test.dialect->lower(test, thread, mapping));
    find_live_registers(code, test, thread);
    for (Op& op : code.ops) op.is_loose = op.reads() && has(test.loose_lines, std::pair(thread, op.line));
  }
  return flat;
}

bool is_dead(const FlatThread& code, int at) {
  const Op& op = code.ops[at];
  if (op.kind != Op::Kind::compute && op.kind != Op::Kind::select) return false;
  const bool divides = op.op == Operator::divide || op.op == Operator::remainder;
  const bool may_fault = divides && (!op.b.is_constant() || wrap(op.b.constant, op.type) == 0);
  return !may_fault && !code.live[at + 1][op.result];
}

void find_live_registers(FlatThread& code, const Test& test, int thread) {
  code.live.assign(code.ops.size() + 1, {});
  for (const Observed& observed : test.observed)
    if (observed.thread == thread) code.live.back().set(observed.index);
  for (bool changed = true; changed;) {
    changed = false;
    for (int at = count_of(code.ops) - 1; at >= 0; --at) {
      const Op& op = code.ops[at];
      RegisterSet live;
      if (op.falls_through()) live = code.live[at + 1];
      if (op.may_jump()) live |= code.live[op.target];
      if (!is_dead(code, at)) {
        for (const int written : {op.result, op.status})
          if (written >= 0) live.reset(written);
        for (const int read : {op.a.reg, op.b.reg, op.c.reg, op.address.reg})
          if (read >= 0) live.set(read);
      }
      changed |= code.has_loop && live != code.live[at];
      code.live[at] = live;
    }
  }
}

std::vector<int> successors(const FlatThread& thread, int at) {
  std::vector<int> next;
  if (thread.ops[at].falls_through()) next.push_back(at + 1);
  if (thread.ops[at].may_jump()) next.push_back(thread.ops[at].target);
  return next;
}

CellSet cells_in_reach(const Op& op) {
  CellSet cells;
  if (!op.is_access()) return cells;
  if (!op.address.is_constant()) {
    for (const Reach& reach : op.reach)
      for (int i = 0; i < reach.cells; ++i) cells.set(reach.first_cell + i);
  } else if (const auto cell = cell_of(op, op.address.constant)) {
    cells.set(*cell);
  }
  return cells;
}

CellSet shared_cells(const FlatTest& test) {
  CellSet used;
  CellSet shared;
  for (const FlatThread& thread : test.threads) {
    CellSet own;
    for (const Op& op : thread.ops) own |= cells_in_reach(op);
    shared |= used & own;
    used |= own;
  }
  return shared;
}

Value stored_value(const FlatTest& test, const Op& op, Value old, Value operand) {
  return wrap(apply(op.op, old, operand, op.type).value_or(0), test.cell_types[op.reach.front().first_cell]);
}

bool writes_after_reading(const Op& op, Value value, Value expected) {
  if (op.kind != Op::Kind::compare_swap) return op.writes();
  return !op.spurious && wrap(value, op.type) == wrap(expected, op.type);
}

Fault fault_at(const FlatTest& test, ThreadId thread, const Op& op, Value value) {
  const auto fault = [&](Fault::Kind kind, std::string_view action, std::string_view remark = "") {
    return Fault{kind, fmt::format("P{} can {} on line {}{}", int{thread}, action, op.line, remark)};
  };
  if (!op.is_access()) {
    if (wrap(value, op.type) == 0 && (op.op == Operator::divide || op.op == Operator::remainder))
      return fault(Fault::Kind::division, "divide by zero");
    return fault(Fault::Kind::unsupported, "compute with the bits of an address", ", which no model knows");
  }
  if (value >= 0 && value < first_page) return fault(Fault::Kind::dereference, "dereference a null pointer");
  // Just below a location, the address is in the range of the one before.
  const std::optional<LocationId> near =
      location_of(apply(Operator::add, value, Value{1} << 32, long_type).value_or(0));
  if (!near || *near >= count_of(test.source->locations)) return fault(Fault::Kind::dereference, "use a wild address");
  const Location& location = test.source->locations[*near];
  const Value offset = value - address_of(*near);
  const bool is_inside = offset >= 0 && offset < Value{count_of(location.initial)} * location.type.bytes();
  // herd7 takes what follows a location in assembly for a part of it.
  if (is_inside || (test.source->dialect->is_assembly() && !location.is_array))
    return fault(Fault::Kind::unsupported, fmt::format("use a wild address in or near '{}'", location.name),
                 "; mixed sizes are not supported");
  return fault(Fault::Kind::dereference, "use a wild address", fmt::format(", outside '{}'", location.name));
}

}  // namespace fenceline::language
