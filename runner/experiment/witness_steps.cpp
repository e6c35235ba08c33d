#include "experiment/witness_steps.hpp"

#include <fmt/format.h>

#include <utility>

#include "diagnose/relevance.hpp"
#include "support/lookup.hpp"
#include "syntax/print.hpp"

namespace fenceline {
namespace {

using Kind = TraceStep::Kind;

std::string assignment(const Program& program, int cell, Value value) {
  return fmt::format("{}={}", cell_name(program, cell), value_text(program, value));
}

std::string effect_of(const Program& program, const TraceStep& step, bool has_views) {
  if (step.kind == Kind::fence) return "passes the fence";
  if (step.kind == Kind::end_of_round) return "finishes a round";
  const std::string read = assignment(program, step.cell, step.read);
  const std::string written = assignment(program, step.cell, step.written);
  switch (step.kind) {
    case Kind::read: return fmt::format("reads {}", read);
    case Kind::forwarded_read: return fmt::format("reads {} from its buffer", read);
    case Kind::buffered_write: return fmt::format("{} {}", has_views ? "sends" : "buffers", written);
    case Kind::update: return fmt::format("reads {}, writes {}", read, value_text(program, step.written));
    case Kind::delivery:
      return fmt::format("{} reaches {}", written, has_views ? fmt::format("P{}", step.view) : "memory");
    default: return fmt::format("writes {}", written);
  }
}

Strings store_contents(const Program& program, const MachineRules& rules, const TraceStep& step) {
  Strings stores;
  for (int thread = 0; rules.buffers_writes && thread < count_of(program.threads); ++thread) {
    Strings held;
    for (const PendingWrite& write : step.pending)
      if (write.writer == thread)
        held.push_back(assignment(program, write.cell, write.value) +
                       (rules.view_per_thread && program.threads.size() > 2 ? fmt::format(">P{}", write.view) : ""));
    stores.push_back(join(held, " "));
  }
  const int cells = cell_count(program);
  for (int first = 0; first < count_of(step.memory); first += cells) {
    Strings values;
    for (int cell = 0; cell < cells; ++cell) values.push_back(assignment(program, cell, step.memory[first + cell]));
    stores.push_back(join(values, " "));
  }
  return stores;
}

void add_machine_steps(Explanation& explanation, const Program& program, const Diagnosis& diagnosis) {
  const MachineRules& rules = diagnosis.model->rules;
  const Witness& witness = diagnosis.witness;
  const int threads = count_of(program.threads);
  for (int thread = 0; rules.buffers_writes && thread < threads; ++thread)
    explanation.stores.push_back(fmt::format("P{}'s buffer", thread));
  for (int thread = 0; rules.view_per_thread && thread < threads; ++thread)
    explanation.stores.push_back(fmt::format("P{}'s memory", thread));
  if (!rules.view_per_thread) explanation.stores.emplace_back("memory");
  for (const TraceStep& step : witness.trace)
    explanation.steps.push_back(
        {step.thread, step.line, step.kind == Kind::delivery ? "" : line_text(program, step.thread, step.line),
         effect_of(program, step, rules.view_per_thread), store_contents(program, rules, step)});
  const std::vector<Relevance> relevance = relevance_of_events(program, diagnosis);
  for (int at = 0; at < count_of(witness.trace); ++at) {
    const TraceStep& step = witness.trace[at];
    ExplanationStep& row = explanation.steps[at];
    row.reordered = std::ranges::any_of(diagnosis.reorderings, [&](const Reordering& pair) {
      return witness.effect_time[pair.earlier] == at || witness.effect_time[pair.later] == at;
    });
    // A store's arrival matters when it came too late, or was seen, or came before another.
    const bool is_seen = std::ranges::any_of(witness.execution.events, [&](const Event& read) {
      return read.source == step.event && read.thread != step.thread;
    });
    const bool is_overwritten = std::ranges::any_of(diagnosis.cycle, [&](const CycleEdge& edge) {
      return edge.kind == CycleEdge::Kind::coherence && edge.from == step.event;
    });
    row.detail = static_cast<int>(relevance[step.event]);
    if (step.kind == Kind::delivery)
      row.detail =
          std::max(row.detail, is_seen || is_overwritten ? ExplanationStep::useful : ExplanationStep::needless);
    if (row.reordered) row.detail = 0;
  }
}

std::string effect_of(const Program& program, const std::vector<Event>& events, const Event& event) {
  if (event.kind == Event::Kind::fence) return "passes the fence";
  const std::string value = assignment(program, event.cell, event.value);
  if (event.kind == Event::Kind::write) return fmt::format("writes {}", value);
  if (event.source == initial_write) return fmt::format("reads {}, the initial value", value);
  return fmt::format("reads {} from P{}'s store on line {}", value, events[event.source].thread,
                     events[event.source].op->line);
}

void add_event_steps(Explanation& explanation, const Program& program, const Diagnosis& diagnosis) {
  const std::vector<Event>& events = diagnosis.witness.execution.events;
  const std::vector<Relevance> relevance = relevance_of_events(program, diagnosis);
  std::vector<int> row_of(events.size());
  for (int thread = 0; thread < count_of(program.threads); ++thread) {
    for (int at = 0; at < count_of(events); ++at) {
      const Event& event = events[at];
      if (event.thread != thread) continue;
      row_of[at] = count_of(explanation.steps);
      explanation.steps.push_back(
          {thread, event.op->line, line_text(program, thread, event.op->line), effect_of(program, events, event)});
      explanation.steps.back().detail = static_cast<int>(relevance[at]);
    }
  }
  for (int at = 0; at < count_of(events); ++at)
    if (events[at].kind == Event::Kind::read && events[at].source >= 0)
      explanation.steps[row_of[at]].reads_from = row_of[events[at].source];
  for (const Reordering& reordering : diagnosis.reorderings)
    for (const int event : {reordering.earlier, reordering.later}) explanation.steps[row_of[event]].reordered = true;
}

}  // namespace

void add_steps(Explanation& explanation, const Program& program, const Diagnosis& diagnosis) {
  if (diagnosis.model->axioms) {
    add_event_steps(explanation, program, diagnosis);
  } else {
    add_machine_steps(explanation, program, diagnosis);
  }
}

void add_steps(Explanation& explanation, const Program& program, const MachineRules& rules,
               const Starvation& starvation) {
  bool begins_loop = false;
  for (std::size_t at = 0; at < starvation.trace.size(); ++at) {
    const TraceStep& step = starvation.trace[at];
    begins_loop |= at == starvation.loop_start;
    const bool is_idle = step.cell >= 0 && !starvation.deciding_cells[step.cell];
    if (is_idle && (step.kind == Kind::delivery || step.kind <= Kind::forwarded_read)) continue;
    const bool has_line = step.kind < Kind::delivery;
    explanation.steps.push_back({.thread = step.thread,
                                 .line = step.line,
                                 .source = has_line ? line_text(program, step.thread, step.line) : "",
                                 .effect = is_idle ? "writes " + cell_name(program, step.cell)
                                                   : effect_of(program, step, rules.view_per_thread),
                                 .detail = step.kind == Kind::fence ? ExplanationStep::needless : 0,
                                 .begins_loop = std::exchange(begins_loop, false)});
  }
}

}  // namespace fenceline
