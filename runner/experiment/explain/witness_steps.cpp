#include "experiment/explain/witness_steps.hpp"

#include <utility>

#include "base/support/lookup.hpp"
#include "checker/diagnose/relevance.hpp"
#include "language/ir/streaming.hpp"
#include "language/syntax/print.hpp"

namespace fenceline::experiment {

namespace {

using checker::Event;
using checker::TraceStep;
using language::Test;
using record::Detail;
using Act = record::Action::Kind;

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

// In a story that runs in time, only the end can go.
void mark_needless_end(std::vector<record::Step>& steps) {
  bool is_needed = false;
  for (auto step = steps.rbegin(); step != steps.rend(); ++step) {
    is_needed |= step->is_marked || step->detail != Detail::needless;
    step->detail = is_needed ? Detail::essential : Detail::needless;
  }
}

Detail detail_if(bool is_needed) { return is_needed ? Detail::essential : Detail::needless; }

// A read that misses a write says which, where that is a part of the cycle.
void note_missed_write(record::Step& step, const Test& test, const checker::Diagnosis& diagnosis,
                       checker::EventId read) {
  const checker::Events& events = diagnosis.witness.execution.events;
  for (const checker::CycleEdge& edge : diagnosis.cycle) {
    const Event& write = events[edge.to];
    if (edge.kind != checker::CycleEdge::Kind::from_read || edge.from != read || write.thread == step.thread) continue;
    step.action.missed = value_text(test, write.value);
    step.action.other_thread = write.thread;
  }
}

void add_machine_steps(record::Finding& finding, const Test& test, const checker::Diagnosis& diagnosis) {
  const checker::MachineRules& rules = diagnosis.model->rules;
  const checker::Witness& witness = diagnosis.witness;
  finding.machine = {count_of(test.threads), rules.buffers_writes, rules.view_per_thread};
  const auto relevance = relevance_of_events(test, diagnosis);
  for (int at = 0; at < count_of(witness.trace); ++at) {
    const TraceStep& step = witness.trace[at];
    record::Step& told = finding.steps.emplace_back(machine_step(test, rules, step));
    for (const auto& [earlier, later] : diagnosis.reorderings)
      if (witness.effect_time[later] == at) told.overtakes = named_access(test, witness.execution.events[earlier]);
    told.is_marked = told.overtakes.has_value();
    const bool is_arrival = step.kind == TraceStep::Kind::delivery;
    told.detail =
        detail_if(relevance[step.event] <= (is_arrival ? checker::Relevance::essential : checker::Relevance::useful));
    const auto is_elsewhere = [&](const checker::PendingWrite& write) {
      return write.cell == step.cell && write.writer != step.thread;
    };
    if (step.kind == TraceStep::Kind::read && !rules.view_per_thread && !told.is_marked &&
        std::ranges::any_of(step.pending, is_elsewhere))
      note_missed_write(told, test, diagnosis, step.event);
  }
  mark_needless_end(finding.steps);
}

record::Step event_step(const Test& test, const Event& event, checker::Relevance relevance) {
  return {.thread = event.thread,
          .place = {event.op->line, line_text(test, event.thread, event.op->line)},
          .action = action_of(test, event),
          .detail = detail_if(relevance != checker::Relevance::needless)};
}

void add_effect_steps(record::Finding& finding, const Test& test, const checker::Diagnosis& diagnosis) {
  const checker::Events& events = diagnosis.witness.execution.events;
  const std::vector<int>& time = diagnosis.witness.effect_time;
  const auto relevance = relevance_of_events(test, diagnosis);
  finding.machine = {count_of(test.threads)};
  TraceStep snapshot{.memory = diagnosis.ops->memory};
  for (const checker::EventId at : diagnosis.effect_order) {
    const Event& event = events[at];
    record::Step& step = finding.steps.emplace_back(event_step(test, event, relevance[at]));
    if (event.kind == Event::Kind::write) snapshot.memory[event.cell] = event.value;
    if (event.source >= 0 && time[event.source] > time[at]) step.action.kind = Act::read_own_buffer;
    for (checker::EventId earlier; earlier < at; ++earlier) {
      const Event& passed = events[earlier];
      if (passed.thread == event.thread && passed.cell >= 0 && time[earlier] > time[at] && !step.overtakes)
        step.overtakes = named_access(test, passed);
    }
    step.is_marked = step.overtakes.has_value();
    step.stores = stores_after(test, {}, snapshot);
  }
  mark_needless_end(finding.steps);
}

// Of each thread, only the end can go, and only if nothing that stays reads from it.
void mark_needless_ends(std::vector<record::Step>& steps) {
  for (bool has_grown = true; has_grown;) {
    has_grown = false;
    const auto keep = [&](int at) {
      has_grown |= std::exchange(steps[at].detail, Detail::essential) != Detail::essential;
    };
    for (int at = count_of(steps) - 1; at >= 0; --at) {
      if (steps[at].detail != Detail::essential) continue;
      if (at > 0 && steps[at - 1].thread == steps[at].thread) keep(at - 1);
      if (steps[at].reads_from >= 0) keep(steps[at].reads_from);
    }
  }
}

void add_steps_by_thread(record::Finding& finding, const Test& test, const checker::Diagnosis& diagnosis) {
  const auto& events = diagnosis.witness.execution.events;
  const auto relevance = relevance_of_events(test, diagnosis);
  std::vector<int> row_of(events.size());
  for (language::ThreadId thread; thread < count_of(test.threads); ++thread) {
    for (checker::EventId at; at < count_of(events); ++at) {
      if (events[at].thread != thread) continue;
      row_of[at] = count_of(finding.steps);
      finding.steps.push_back(event_step(test, events[at], relevance[at]));
    }
  }
  for (checker::EventId at; at < count_of(events); ++at) {
    if (events[at].kind != Event::Kind::read) continue;
    record::Step& step = finding.steps[row_of[at]];
    if (events[at].source == checker::initial_write) step.action.kind = Act::read_initial;
    if (events[at].source >= 0) step.reads_from = row_of[events[at].source];
  }
  for (const checker::CycleEdge& edge : diagnosis.cycle)
    if (edge.kind >= checker::CycleEdge::Kind::coherence) finding.steps[row_of[edge.from]].is_marked = true;
  if (const auto& race = diagnosis.witness.race; race && diagnosis.kind == checker::Diagnosis::Kind::race)
    finding.steps[row_of[race->first]].is_marked = finding.steps[row_of[race->second]].is_marked = true;
  mark_needless_ends(finding.steps);
}

}  // namespace

record::Step machine_step(const Test& test, const checker::MachineRules& rules, const TraceStep& step) {
  return {.thread = step.thread,
          .place = place_of(test, step),
          .action = step_action(test, step, rules.view_per_thread),
          .stores = stores_after(test, rules, step)};
}

record::NamedAccess named_access(const Test& test, const Event& event) {
  return {event.thread, event.op->line, cell_name(test, event.cell), event.kind == Event::Kind::read,
          event.op->tags.has(language::streaming_store_tag())};
}

record::Action action_of(const Test& test, const Event& event) {
  if (event.kind == Event::Kind::fence) return {Act::fence};
  record::Action action{event.kind == Event::Kind::read ? Act::read : Act::write, {cell_name(test, event.cell)}};
  (event.kind == Event::Kind::read ? action.read : action.written) = value_text(test, event.value);
  return action;
}

void add_steps(record::Finding& finding, const Test& test, const checker::Diagnosis& diagnosis) {
  if (!diagnosis.effect_order.empty()) {
    add_effect_steps(finding, test, diagnosis);
  } else if (diagnosis.model->axioms) {
    add_steps_by_thread(finding, test, diagnosis);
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
                             .detail = detail_if(step.kind != TraceStep::Kind::fence),
                             .begins_loop = std::exchange(begins_loop, false)});
  }
}

}  // namespace fenceline::experiment
