#include "checker/search/symbolic_thread.hpp"

#include <utility>

#include "base/support/lookup.hpp"
#include "checker/search/idle_rounds.hpp"

namespace fenceline::checker {
namespace {

using Status = SymbolicThread::Status;

constexpr int most_local_steps = 1'000'000;

RoundStart round_start(const SymbolicThread& thread, const ThreadCode& code) {
  std::uint64_t hash = 0;
  for (std::size_t reg = 0; reg < thread.registers.size(); ++reg)
    if (code.flat.live[thread.pc][reg]) hash = mix_hash(hash, thread.registers[reg].value);
  return {hash,
          thread.changes,
          thread.last_event,
          thread.spurious_failures,
          thread.forks,
          thread.exclusive_read,
          code.dependencies_count ? std::make_shared<const std::vector<Tainted>>(thread.registers) : nullptr};
}

bool has_same_values(const SymbolicThread& thread, const RoundStart& now, const RoundStart& before) {
  return now.registers == before.registers && thread.changes == before.changes;
}

// An execution without the idle rounds ends in the same state, so the thread can stop here. But a race may need one
// of their accesses and something that the thread does later; a race takes one access of a thread, so one round is
// kept. That is needless for an access that comes before the round can fork, since the next round makes it again.
void stop_if_idle(SymbolicThread& thread, const RoundStart& now, const Rounds& rounds, const ThreadCode& code) {
  const RoundStart& before = rounds.start;
  if (!code.skips_idle_rounds || !has_same_values(thread, now, before) || !leave_nothing_behind(rounds, thread, code))
    return;
  if (thread.forks_before_racy_event > before.forks && !std::exchange(thread.kept_an_idle_round, true)) {
    ++thread.changes;
    return;
  }
  thread.status = now.spurious_failures == before.spurious_failures ? Status::spinning : Status::redundant;
  thread.idle_after = before.last_event;
}

void begin_round(SymbolicThread& thread, const Loop& shape, LoopWatch& loop, bool again, const ThreadCode& code) {
  RoundStart now = round_start(thread, code);
  if ((!again && !shape.is_second_chance) || loop.rounds == 0) {
    loop = {.previous = now, .anchor = now, .rounds = 1};
    return;
  }
  stop_if_idle(thread, now, {shape, loop.previous, loop.repeats_after}, code);
  if (thread.may_go_on()) stop_if_idle(thread, now, {shape, loop.anchor}, code);
  if (!thread.may_go_on()) return;

  // A round that only counts towards a fixed end, or that touches no memory, is no retry.
  const bool may_repeat = std::exchange(loop.steered_by_read, false) || now.registers == loop.previous.registers ||
                          now.spurious_failures != loop.previous.spurious_failures;
  loop.retries += may_repeat && !shape.is_second_chance && now.last_event != loop.previous.last_event;
  if (loop.retries > code.most_retries) thread.status = Status::cut_off;
  loop.repeats_after =
      has_same_values(thread, now, loop.previous) ? std::optional(loop.previous.last_event) : std::nullopt;
  now.changes = thread.changes;
  loop.previous = now;
  if (std::has_single_bit(++loop.rounds) || now.changes != loop.anchor.changes) loop.anchor = now;
}

void jump(SymbolicThread& thread, const Op& op, const ThreadCode& code) {
  const Tainted condition = thread.get(op.a);
  if (!condition.taint.picked.empty()) {
    if (op.control_end >= 0) thread.scopes.push_back({thread.pc, op.control_end, thread.control});
    thread.control = thread.control | condition.taint;
    for (std::size_t i = 0; i < code.outlook.loops.size(); ++i) {
      const Loop& loop = code.outlook.loops[i];
      thread.loops[i].steered_by_read |= thread.pc >= loop.head && thread.pc <= loop.last;
    }
  }
  go_to(thread, condition.value ? op.target : thread.pc + 1, code);
}

// False on a fault.
bool compute(SymbolicThread& thread, const Op& op, const ThreadCode& code) {
  if (op.kind == Op::Kind::select) {
    const Tainted condition = thread.get(op.c);
    Tainted chosen = thread.get(condition.value ? op.a : op.b);
    chosen.taint.picked |= condition.taint.picked;
    thread.set(op.result, std::move(chosen));
    return true;
  }
  const auto result = evaluate(code.flat, thread.pc, thread.value(op.a), thread.value(op.b));
  if (!result) return false;
  Tainted computed{*result};
  for (const int reg : {op.a.reg, op.b.reg})
    if (reg >= 0) computed.taint = computed.taint | thread.registers[reg].taint;
  // A compiler makes a comparison into a branch or a conditional select.
  if (code.is_compiled && (yields_truth_value(op.op) || op.type.bits == 1)) computed.taint.computed = {};
  thread.set(op.result, std::move(computed));
  return true;
}

}  // namespace

SymbolicThread start_thread(const ThreadCode& code) {
  SymbolicThread thread{.pc = -1, .loops = std::vector<LoopWatch>(code.outlook.loops.size())};
  thread.registers.reserve(code.flat.initial.size());
  for (const Value value : code.flat.initial) thread.registers.push_back({value});
  go_to(thread, 0, code);
  run_locally(thread, code);
  return thread;
}

void go_to(SymbolicThread& thread, int target, const ThreadCode& code) {
  const int from = std::exchange(thread.pc, target);
  for (auto& scopes = thread.scopes; !scopes.empty() && (target <= scopes.back().jump || target >= scopes.back().end);
       scopes.pop_back())
    thread.control = scopes.back().outside;
  for (std::size_t i = 0; i < code.outlook.loops.size(); ++i)
    if (code.outlook.loops[i].head == target && thread.may_go_on())
      begin_round(thread, code.outlook.loops[i], thread.loops[i], target <= from, code);
}

void run_locally(SymbolicThread& thread, const ThreadCode& code) {
  for (int steps = 0; thread.status == Status::running; ++steps) {
    if (thread.pc == count_of(code.flat.ops) || steps == most_local_steps) {
      thread.status = steps == most_local_steps ? Status::endless : Status::finished;
      return;
    }
    const Op& op = code.flat.ops[thread.pc];
    if (op.is_access() && !cell_of(op, thread.value(op.address))) thread.status = Status::faulted;
    if (!op.is_local()) return;
    if (op.kind == Op::Kind::jump) {
      jump(thread, op, code);
    } else if (compute(thread, op, code)) {
      go_to(thread, thread.pc + 1, code);
    } else {
      thread.status = Status::faulted;
    }
  }
}

}  // namespace fenceline::checker
