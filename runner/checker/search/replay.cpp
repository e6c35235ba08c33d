#include "checker/search/replay.hpp"

#include <algorithm>
#include <deque>
#include <map>
#include <tuple>

#include "base/support/errors.hpp"
#include "base/support/lookup.hpp"

namespace fenceline::checker {
namespace {

using Kind = TraceStep::Kind;

struct Recorder {
  const AbstractMachine& machine;
  Witness witness;
  std::map<std::pair<int, CellId>, EventId> visible;  // (view, cell) to the write that it shows
  std::map<std::tuple<ThreadId, int, CellId>, std::deque<EventId>>
      in_flight;  // (writer, view, cell) to writes, oldest first

  EventId add(Event::Kind kind, const TraceStep& step, const Op* op, Value value) {
    witness.execution.events.push_back({kind, step.thread, op, op->order, step.cell, value});
    witness.effect_time.push_back(count_of(witness.trace));
    return witness.execution.events.end_id().plus(-1);
  }

  void show(EventId write, int view, CellId cell) {
    visible[{view, cell}] = write;
    add_once(witness.execution.coherence[cell], write);
    witness.effect_time[write] = count_of(witness.trace);
  }

  void record_read(const TraceStep& step, const Op* op) {
    const EventId read = add(Event::Kind::read, step, op, step.read);
    EventId& source = witness.execution.events[read].source;
    if (step.kind == Kind::forwarded_read) {
      source = in_flight[{step.thread, step.view, step.cell}].back();
    } else if (const auto shown = visible.find({step.view, step.cell}); shown != visible.end()) {
      source = shown->second;
    }
  }

  void record_write(const TraceStep& step, const Op* op) {
    const EventId write = add(Event::Kind::write, step, op, step.written);
    if (step.kind == Kind::update) witness.execution.events[write].paired_read = write.plus(-1);
    for (int view = 0; view < machine.views(); ++view) {
      if (step.kind != Kind::buffered_write || (machine.views() > 1 && view == step.thread)) {
        show(write, view, step.cell);
        continue;
      }
      // The machine folds a repeated store into the one before it.
      std::deque<EventId>& queue = in_flight[{step.thread, view, step.cell}];
      const auto held = std::count_if(step.pending.begin(), step.pending.end(), [&](const PendingWrite& w) {
        return w.writer == step.thread && w.view == view && w.cell == step.cell;
      });
      if (held > count_of(queue)) queue.push_back(write);
    }
  }

  void record(TraceStep step, const Op* op) {
    if (step.kind == Kind::delivery) {
      std::deque<EventId>& queue = in_flight[{step.thread, step.view, step.cell}];
      FENCELINE_ASSERT(!queue.empty());
      step.line = witness.execution.events[queue.front()].op->line;
      step.event = queue.front();
      show(queue.front(), step.view, step.cell);
      queue.pop_front();
    } else if (step.kind == Kind::fence) {
      add(Event::Kind::fence, step, op, 0);
    } else {
      if (op->reads()) record_read(step, op);
      if (step.kind >= Kind::buffered_write) record_write(step, op);
    }
    if (step.kind != Kind::delivery) step.event = witness.execution.events.end_id().plus(-1);
    witness.trace.push_back(std::move(step));
  }
};

}  // namespace

Witness replay(const FlatTest& test, const AbstractMachine& machine, const std::vector<Move>& moves,
               const State& outcome) {
  Recorder recorder{machine, {.state = outcome}};
  recorder.witness.execution.coherence.resize(test.memory.size());
  MachineState state = machine.initial_state();
  for (const Move move : moves) {
    const Op* op = move.kind == Move::Kind::deliver ? nullptr : machine.next_op(state, move.thread());
    std::optional<TraceStep> step = machine.make(state, move);
    if (!step) continue;
    step->memory.assign(state.words.begin(),
                        state.words.begin() + static_cast<std::ptrdiff_t>(machine.views() * test.memory.size()));
    step->pending = state.pending;
    recorder.record(std::move(*step), op);
  }
  for (ThreadId thread; thread < count_of(test.threads); ++thread) {
    const Op* op = machine.next_op(state, thread);
    recorder.witness.waiting_line.push_back(op ? op->line : 0);
  }
  return std::move(recorder.witness);
}

}  // namespace fenceline::checker
