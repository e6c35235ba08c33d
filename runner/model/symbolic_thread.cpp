#include "model/symbolic_thread.hpp"

#include <utility>

#include "support/lookup.hpp"

namespace fenceline {
namespace {

using Status = SymbolicThread::Status;

constexpr int most_local_steps = 1'000'000;

std::uint64_t hash_live_registers(const SymbolicThread& thread, const RegisterSet& live) {
  std::uint64_t hash = 0;
  for (std::size_t reg = 0; reg < thread.registers.size(); ++reg) {
    if (!live[reg]) continue;
    hash = (hash + static_cast<std::uint64_t>(thread.registers[reg].value) + 1) * 0x9e3779b97f4a7c15;
    hash ^= hash >> 29;
  }
  return hash;
}

void begin_round(SymbolicThread& thread, Round& round, bool again, const FlatThread& code, int event_count) {
  const std::uint64_t registers = hash_live_registers(thread, code.live[thread.pc]);
  again &= round.begun;
  const bool same_registers = again && registers == round.registers;
  if (same_registers && thread.changes == round.changes) {
    thread.status = thread.spurious_failures == round.spurious_failures ? Status::spinning : Status::cut_off;
    thread.spinning_since = round.first_event;
    return;
  }
  const int retries = again ? round.retries + (same_registers || round.exit_depends_on_read ||
                                               thread.spurious_failures != round.spurious_failures)
                            : 0;
  if (retries > loop_bound) {
    thread.status = Status::cut_off;
    thread.hit_bound = true;
  }
  round = {true, registers, thread.changes, event_count, thread.spurious_failures, retries, false};
}

void jump(SymbolicThread& thread, const Op& op, const FlatThread& code, const Outlook& outlook, int event_count) {
  const Tainted test = thread.get(op.a);
  thread.control = thread.control | test.taint;
  for (std::size_t i = 0; i < outlook.loops.size() && !test.taint.picked.empty(); ++i) {
    const Loop& loop = outlook.loops[i];
    const bool inside = thread.pc >= loop.head && thread.pc <= loop.last;
    if (inside && (op.target <= loop.head || op.target > loop.last)) thread.rounds[i].exit_depends_on_read = true;
  }
  go_to(thread, test.value ? op.target : thread.pc + 1, code, outlook, event_count);
}

}  // namespace

SymbolicThread start_thread(const FlatThread& code, const Outlook& outlook) {
  SymbolicThread thread{.pc = -1, .rounds = std::vector<Round>(outlook.loops.size())};
  for (const Value value : code.initial) thread.registers.push_back({value});
  go_to(thread, 0, code, outlook, 0);
  return thread;
}

void go_to(SymbolicThread& thread, int target, const FlatThread& code, const Outlook& outlook, int event_count) {
  const int from = std::exchange(thread.pc, target);
  for (std::size_t i = 0; i < outlook.loops.size(); ++i)
    if (outlook.loops[i].head == target) begin_round(thread, thread.rounds[i], target <= from, code, event_count);
}

void run_locally(SymbolicThread& thread, const FlatThread& code, const Outlook& outlook, int event_count) {
  for (int steps = 0; thread.status == Status::running; ++steps) {
    if (thread.pc == count_of(code.ops) || steps == most_local_steps) {
      thread.status = steps == most_local_steps ? Status::endless : Status::finished;
      return;
    }
    const Op& op = code.ops[thread.pc];
    if (op.is_access() && !cell_of(op, thread.get(op.offset).value)) thread.status = Status::faulted;
    if (op.kind >= Op::Kind::choose) return;
    if (op.kind == Op::Kind::jump) {
      jump(thread, op, code, outlook, event_count);
      continue;
    }
    const Tainted a = thread.get(op.a);
    const Tainted b = thread.get(op.b);
    if (op.kind == Op::Kind::select) {
      const Tainted test = thread.get(op.c);
      Tainted chosen = test.value ? a : b;
      chosen.taint.picked |= test.taint.picked;
      thread.set(op.result, chosen);
    } else if (const auto result = apply(op.op, a.value, b.value, op.type)) {
      thread.set(op.result, {*result, a.taint | b.taint});
    } else {
      thread.status = Status::faulted;
      return;
    }
    go_to(thread, thread.pc + 1, code, outlook, event_count);
  }
}

}  // namespace fenceline
