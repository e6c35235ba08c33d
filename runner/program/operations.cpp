#include "program/operations.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "support/lookup.hpp"

namespace fenceline {

bool FlatProgram::has_loop() const { return std::ranges::any_of(threads, &FlatThread::has_loop); }

FlatProgram lower(const Program& program, Mapping mapping) {
  FlatProgram flat{.source = &program};
  for (const Location& location : program.locations) {
    flat.memory.insert(flat.memory.end(), location.initial.begin(), location.initial.end());
    flat.cell_types.resize(flat.memory.size(), location.type);
  }
  for (int thread = 0; thread < count_of(program.threads); ++thread) {
    FlatThread& code = flat.threads.emplace_back(program.dialect->lower(program, thread, mapping));
    find_live_registers(code, program, thread);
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

void find_live_registers(FlatThread& code, const Program& program, int thread) {
  code.live.assign(code.ops.size() + 1, {});
  for (const Observed& observed : program.observed)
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
    for (int i = 0; i < op.reach.cells; ++i) cells.set(op.reach.first_cell + i);
  } else if (const auto cell = cell_of(op, op.address.constant)) {
    cells.set(*cell);
  }
  return cells;
}

CellSet shared_cells(const FlatProgram& program) {
  CellSet used;
  CellSet shared;
  for (const FlatThread& thread : program.threads) {
    CellSet own;
    for (const Op& op : thread.ops) own |= cells_in_reach(op);
    shared |= used & own;
    used |= own;
  }
  return shared;
}

Value stored_value(const FlatProgram& program, const Op& op, Value old, Value operand) {
  return wrap(apply(op.op, old, operand, op.type).value_or(0), program.cell_types[op.reach.first_cell]);
}

bool writes_after_reading(const Op& op, Value value, Value expected) {
  if (op.kind != Op::Kind::compare_swap) return op.writes();
  return !op.spurious && wrap(value, op.type) == wrap(expected, op.type);
}

std::string fault_text(const FlatProgram& program, int thread, const Op& op) {
  if (!op.is_access()) return fmt::format("P{} can divide by zero on line {}", thread, op.line);
  return fmt::format("P{} can use a wild address on line {}, outside '{}'", thread, op.line,
                     program.source->locations[op.reach.location].name);
}

}  // namespace fenceline
