#include "experiment/explain/witness_steps.hpp"

#include <utility>

#include "base/support/lookup.hpp"
#include "checker/diagnose/relevance.hpp"
#include "language/syntax/print.hpp"

namespace fenceline::experiment {

namespace {

using checker::Event;
using checker::TraceStep;
using language::Test;
using record::Detail;
using Act = record::Action::Kind;

static_assert(static_cast<int>(checker::Relevance::needless) == static_cast<int>(Detail::needless));

record::SourcePlace place_of(const Test& test, const TraceStep& step) {
  const bool runs_a_line = step.kind != TraceStep::Kind::delivery && step.kind != TraceStep::Kind::end_of_round;
  return {step.line, runs_a_line ? line_text(test, step.thread, step.line) : ""};
}

Act kind_of(TraceStep::Kind kind, bool has_views) {
  switch (kind) {
    case TraceStep::Kind::read: return Act::read;
    case TraceStep::Kind::forwarded_read: return Act::read_own_buffer;
    case TraceStep::Kind::buffered_write: return has_views ? Act::send : Act::buffer;
    case TraceStep::Kind::write: return Act::write;
    case TraceStep::Kind::update: return Act::update;
    case TraceStep::Kind::fence: return Act::fence;
    case TraceStep::Kind::delivery: return Act::arrive;
    case TraceStep::Kind::end_of_round: break;
  }
  return Act::end_round;
}

record::Action step_action(const Test& test, const TraceStep& step, bool has_views) {
  record::Action action{kind_of(step.kind, has_views)};
  if (step.cell < 0) return action;
  action.object = {cell_name(test, step.cell)};
  action.read = value_text(test, step.read);
  action.written = value_text(test, step.written);
  if (step.kind == TraceStep::Kind::delivery && has_views) action.other_thread = step.view;
  return action;
}

std::vector<std::vector<record::Binding>> stores_after(const Test& test, const checker::MachineRules& rules,
                                                       const TraceStep& step) {
  std::vector<std::vector<record::Binding>> stores(rules.buffers_writes ? test.threads.size() : 0);
  const bool has_several_receivers = rules.view_per_thread && test.threads.size() > 2;
  for (const checker::PendingWrite& write : step.pending)
    stores[write.writer].push_back(
        {cell_name(test, write.cell), value_text(test, write.value), has_several_receivers ? write.view : -1});
  const Strings names = cell_names(test);
  for (std::size_t word = 0; word < step.memory.size(); ++word) {
    if (word % names.size() == 0) stores.emplace_back();
    stores.back().push_back({names[word % names.size()], value_text(test, step.memory[word])});
  }
  return stores;
}

// A store's arrival matters when it was seen, or came before another.
bool arrival_matters(const checker::Diagnosis& diagnosis, const TraceStep& step) {
  const bool is_seen = std::ranges::any_of(diagnosis.witness.execution.events, [&](const Event& read) {
    return read.source == step.event && read.thread != step.thread;
  });
  return is_seen || std::ranges::any_of(diagnosis.cycle, [&](const checker::CycleEdge& edge) {
           return edge.kind == checker::CycleEdge::Kind::coherence && edge.from == step.event;
         });
}

void add_machine_steps(record::Finding& finding, const Test& test, const checker::Diagnosis& diagnosis) {
  const checker::MachineRules& rules = diagnosis.model->rules;
  const checker::Witness& witness = diagnosis.witness;
  finding.machine = {count_of(test.threads), rules.buffers_writes, rules.view_per_thread};
  const auto relevance = relevance_of_events(test, diagnosis);
  for (int at = 0; at < count_of(witness.trace); ++at) {
    const TraceStep& step = witness.trace[at];
    const bool is_reordered = std::ranges::any_of(diagnosis.reorderings, [&](const checker::Reordering& pair) {
      return witness.effect_time[pair.earlier] == at || witness.effect_time[pair.later] == at;
    });
    auto detail = static_cast<Detail>(relevance[step.event]);
    if (step.kind == TraceStep::Kind::delivery)
      detail = std::max(detail, arrival_matters(diagnosis, step) ? Detail::useful : Detail::needless);
    record::Step& told = finding.steps.emplace_back(machine_step(test, rules, step));
    told.is_marked = is_reordered;
    told.detail = is_reordered ? Detail::essential : detail;
  }
}

void add_event_steps(record::Finding& finding, const Test& test, const checker::Diagnosis& diagnosis) {
  const auto& events = diagnosis.witness.execution.events;
  const auto relevance = relevance_of_events(test, diagnosis);
  std::vector<int> row_of(events.size());
  for (language::ThreadId thread; thread < count_of(test.threads); ++thread) {
    for (checker::EventId at; at < count_of(events); ++at) {
      const Event& event = events[at];
      if (event.thread != thread) continue;
      row_of[at] = count_of(finding.steps);
      finding.steps.push_back({.thread = thread,
                               .place = {event.op->line, line_text(test, thread, event.op->line)},
                               .action = action_of(test, event),
                               .detail = static_cast<Detail>(relevance[at])});
    }
  }
  for (checker::EventId at; at < count_of(events); ++at) {
    if (events[at].kind != Event::Kind::read) continue;
    record::Step& step = finding.steps[row_of[at]];
    if (events[at].source == checker::initial_write) {
      step.action.kind = Act::read_initial;
    } else {
      step.reads_from = row_of[events[at].source];
    }
  }
  for (const checker::Reordering& reordering : diagnosis.reorderings)
    for (const int event : {reordering.earlier, reordering.later}) finding.steps[row_of[event]].is_marked = true;
}

}  // namespace

record::Step machine_step(const Test& test, const checker::MachineRules& rules, const TraceStep& step) {
  return {.thread = step.thread,
          .place = place_of(test, step),
          .action = step_action(test, step, rules.view_per_thread),
          .stores = stores_after(test, rules, step)};
}

record::Action action_of(const Test& test, const Event& event) {
  if (event.kind == Event::Kind::fence) return {Act::fence};
  record::Action action{event.kind == Event::Kind::read ? Act::read : Act::write, {cell_name(test, event.cell)}};
  (event.kind == Event::Kind::read ? action.read : action.written) = value_text(test, event.value);
  return action;
}

void add_steps(record::Finding& finding, const Test& test, const checker::Diagnosis& diagnosis) {
  if (diagnosis.model->axioms) {
    add_event_steps(finding, test, diagnosis);
  } else {
    add_machine_steps(finding, test, diagnosis);
  }
}

void add_steps(record::Finding& finding, const Test& test, const checker::MachineRules& rules,
               const checker::Starvation& starvation) {
  bool begins_loop = false;
  for (std::size_t at = 0; at < starvation.trace.size(); ++at) {
    const TraceStep& step = starvation.trace[at];
    begins_loop |= at == starvation.loop_start;
    // The search does not follow the values of a cell that decides nothing.
    const bool is_idle = step.cell >= 0 && !starvation.deciding_cells[step.cell];
    if (is_idle && (step.kind == TraceStep::Kind::delivery || step.kind <= TraceStep::Kind::forwarded_read)) continue;
    finding.steps.push_back({.thread = step.thread,
                             .place = place_of(test, step),
                             .action = is_idle ? record::Action{Act::write, {cell_name(test, step.cell)}}
                                               : step_action(test, step, rules.view_per_thread),
                             .detail = step.kind == TraceStep::Kind::fence ? Detail::needless : Detail::essential,
                             .begins_loop = std::exchange(begins_loop, false)});
  }
}

}  // namespace fenceline::experiment
