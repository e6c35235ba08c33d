#include "checker/diagnose/tidy_trace.hpp"

#include <utility>

#include "base/support/lookup.hpp"

namespace fenceline::checker {
namespace {

using Steps = std::vector<TraceStep>;
using StepKind = TraceStep::Kind;

// The machine folds a repeated store into the one before it. Here each arrives by itself.
void add_folded_deliveries(Witness& witness) {
  const Steps trace = std::exchange(witness.trace, {});
  std::map<std::tuple<ThreadId, int, CellId>, EventId> last_buffered;  // by writer, view and cell
  std::map<std::pair<EventId, int>, std::vector<EventId>> repeats;
  std::vector<int> new_times;
  for (int at = 0; at < count_of(trace); ++at) {
    const TraceStep& step = trace[at];
    new_times.push_back(count_of(witness.trace));
    witness.trace.push_back(step);
    if (step.kind == StepKind::delivery)
      for (const EventId repeat : repeats[{step.event, step.view}]) witness.trace.emplace_back(step).event = repeat;
    if (step.kind != StepKind::buffered_write) continue;
    std::map<int, int> growth;  // of the writer's queue to each view
    for (const PendingWrite& write : step.pending)
      if (write.writer == step.thread) ++growth[write.view];
    for (const PendingWrite& write : at > 0 ? trace[at - 1].pending : std::vector<PendingWrite>{})
      if (write.writer == step.thread) --growth[write.view];
    for (const auto& [view, added] : growth) {
      EventId& last = last_buffered[{step.thread, view, step.cell}];
      if (added > 0) last = step.event;
      if (added == 0) repeats[{last, view}].push_back(step.event);
    }
  }
  for (int& time : witness.effect_time) time = new_times.at(time);
}

bool can_arrive_before(const TraceStep& delivery, const TraceStep& step) {
  if (step.thread == delivery.thread) return step.kind != StepKind::delivery && step.event != delivery.event;
  return step.cell != delivery.cell || step.kind == StepKind::buffered_write;
}

void deliver_early(Steps& trace) {
  for (int next = 0; next < count_of(trace); ++next)
    for (int at = next; at > 0 && trace[at].kind == StepKind::delivery && can_arrive_before(trace[at], trace[at - 1]);
         --at)
      std::swap(trace[at], trace[at - 1]);
}

// No other thread can see a write enter a buffer.
void buffer_late(Steps& trace) {
  for (int next = count_of(trace) - 1; next >= 0; --next)
    for (int at = next; at + 1 < count_of(trace) && trace[at].kind == StepKind::buffered_write &&
                        trace[at + 1].thread != trace[at].thread;
         ++at)
      std::swap(trace[at], trace[at + 1]);
}

Steps with_direct_writes(const Steps& trace) {
  Steps merged;
  for (const TraceStep& step : trace) {
    if (step.kind == StepKind::delivery && merged.back().event == step.event) {
      merged.back().kind = StepKind::write;
    } else {
      merged.push_back(step);
    }
  }
  return merged;
}

// Works out anew what each step leaves in the buffers and in memory, and when each event takes effect.
void follow(Witness& witness, std::vector<Value> memory) {
  std::vector<PendingWrite> pending;
  for (int at = 0; at < count_of(witness.trace); ++at) {
    TraceStep& step = witness.trace[at];
    const auto own_write = std::ranges::find_if(
        pending, [&](const PendingWrite& write) { return write.writer == step.thread && write.cell == step.cell; });
    witness.effect_time[step.event] = at;
    switch (step.kind) {
      case StepKind::forwarded_read:
        if (own_write == pending.end()) step.kind = StepKind::read;
        break;
      case StepKind::buffered_write:
        pending.push_back({step.thread, 0, step.cell, step.written});
        witness.effect_time[step.event] = count_of(witness.trace);
        break;
      case StepKind::delivery: pending.erase(own_write); break;
      case StepKind::update: witness.effect_time[step.event.plus(-1)] = at; break;
      default: break;
    }
    if (has(std::array{StepKind::write, StepKind::update, StepKind::delivery}, step.kind))
      memory[step.cell] = step.written;
    step.memory = memory;
    step.pending = pending;
  }
}

}  // namespace

void tidy_trace(Witness& witness, MachineRules rules, const std::vector<Value>& initial_memory) {
  add_folded_deliveries(witness);
  if (rules.view_per_thread) return;
  Steps trace = witness.trace;
  deliver_early(trace);
  buffer_late(trace);
  deliver_early(trace);
  witness.trace = with_direct_writes(trace);
  follow(witness, initial_memory);
}

}  // namespace fenceline::checker
