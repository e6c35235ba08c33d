#include "model/flat.hpp"

#include <fmt/core.h>

#include "support/lookup.hpp"

namespace fenceline {
namespace {

bool falls_through(const Op& op) { return op.kind != Op::Kind::jump || op.a.reg >= 0 || op.a.constant == 0; }
bool may_jump(const Op& op) { return op.kind == Op::Kind::jump || op.kind == Op::Kind::choose; }

// Dead registers are left out of states, so that a spin loop comes back to a state that was seen before.
void find_live_registers(FlatThread& thread, const RegisterSet& observed) {
  thread.live.resize(thread.ops.size() + 1);
  thread.live.back() = observed;
  for (bool changed = true; changed;) {
    changed = false;
    for (int at = count_of(thread.ops) - 1; at >= 0; --at) {
      const Op& op = thread.ops[at];
      RegisterSet live;
      if (falls_through(op)) live = thread.live[at + 1];
      if (may_jump(op)) live |= thread.live[op.target];
      for (const int written : {op.result, op.status})
        if (written >= 0) live.reset(written);
      for (const Source& source : {op.a, op.b, op.c, op.offset})
        if (source.reg >= 0) live.set(source.reg);
      changed |= thread.has_loop && live != thread.live[at];
      thread.live[at] = live;
    }
  }
}

}  // namespace

FlatProgram flatten(const Program& program) {
  FlatProgram flat{.source = &program};
  for (const Location& location : program.locations) {
    flat.memory.insert(flat.memory.end(), location.initial.begin(), location.initial.end());
    flat.cell_types.resize(flat.memory.size(), location.type);
  }
  for (int t = 0; t < count_of(program.threads); ++t) {
    FlatThread thread = (program.dialect == Dialect::c ? flatten_c : flatten_assembly)(program, program.threads[t]);
    thread.has_loop = has_loop(program.threads[t]);
    RegisterSet observed;
    for (const Observed& item : program.observed)
      if (item.thread == t) observed.set(item.index);
    find_live_registers(thread, observed);
    flat.threads.push_back(std::move(thread));
  }
  return flat;
}

std::vector<int> successors(const FlatThread& thread, int at) {
  std::vector<int> next;
  if (falls_through(thread.ops[at])) next.push_back(at + 1);
  if (may_jump(thread.ops[at])) next.push_back(thread.ops[at].target);
  return next;
}

std::optional<int> cell_of(const Op& op, Value offset) {
  if (offset < 0 || offset >= op.extent) return std::nullopt;
  return op.cell + static_cast<int>(offset);
}

Value stored_value(const FlatProgram& program, const Op& op, Value old, Value operand) {
  return wrap(apply(op.op, old, operand, op.type).value_or(0), program.cell_types[op.cell]);
}

std::string fault_text(const FlatProgram& program, int thread, const Op& op) {
  if (!op.is_access()) return fmt::format("P{} can divide by zero on line {}", thread, op.line);
  const std::string name = cell_name(*program.source, op.cell);
  return fmt::format("P{} can use a wild address on line {}, outside '{}'", thread, op.line,
                     name.substr(0, name.find('[')));
}

}  // namespace fenceline
