#include "experiment/explain.hpp"

#include <fmt/core.h>

#include "experiment/witness_steps.hpp"
#include "model/cycle.hpp"
#include "model/repair.hpp"
#include "support/lookup.hpp"
#include "syntax/print.hpp"

namespace fenceline {
namespace {

std::string access_words(const Program& program, const Event& event) {
  return fmt::format("{} {} (line {})", event.kind == Event::Kind::read ? "load of" : "store to",
                     cell_name(program, event.cell), event.op->line);
}

std::string cure_words(const Reordering& reordering, Dialect dialect) {
  if (dialect != Dialect::c) return "no barrier or dependency orders them";
  switch (reordering.need) {
    case Reordering::Need::acquire: return "it takes an acquire load, or an acquire fence between them";
    case Reordering::Need::release: return "it takes a release store, or a release fence between them";
    case Reordering::Need::acquire_and_release: return "it takes acquire and release, or an acq_rel fence between them";
    case Reordering::Need::seq_cst: break;
  }
  return "it takes a seq_cst fence between them, or seq_cst on both";
}

std::string reordering_words(const Program& program, const Model& model, const Witness& witness,
                             const std::vector<Reordering>& reorderings) {
  const std::vector<Event>& events = witness.execution.events;
  Strings clauses;
  for (const Reordering& reordering : reorderings) {
    const Event& earlier = events[reordering.earlier];
    const std::string first = access_words(program, earlier);
    const std::string second = access_words(program, events[reordering.later]);
    clauses.push_back(model.axioms
                          ? fmt::format("Nothing keeps P{}'s {} before its {}: {}.", earlier.thread, first, second,
                                        cure_words(reordering, program.dialect))
                          : fmt::format("P{}'s {} took effect before its earlier {}", earlier.thread, second, first));
  }
  if (model.axioms) return fmt::format("Missing ordering: {}", join(clauses, " "));
  return fmt::format("Reordered: {}, which was still {}.", join_in_words(clauses),
                     model.rules.view_per_thread ? "on its way" : "in the store buffer");
}

std::string why_it_happens(const Program& program, const Model& model, const Witness& witness,
                           std::vector<Reordering>& reorderings) {
  const std::vector<CycleEdge> cycle = shortest_cycle(witness.execution);
  reorderings = find_reorderings(witness, cycle, model.axioms);
  if (!reorderings.empty()) return reordering_words(program, model, witness, reorderings);
  if (cycle.empty() && !model.rules.view_per_thread)
    return "Nothing was reordered: a plain interleaving of the threads does this, so no fence can help.";
  return "Each thread kept its own order, but the threads did not all see the stores in the same order; seq_cst makes "
         "them agree.";
}

std::string waiting_words(const Witness& witness) {
  Strings waits;
  for (int thread = 0; thread < count_of(witness.waiting_line); ++thread)
    if (witness.waiting_line[thread] > 0)
      waits.push_back(fmt::format("P{} at line {}", thread, witness.waiting_line[thread]));
  return fmt::format("Deadlock: {} {} for ever, and no thread will write what would let {} on.", join_in_words(waits),
                     waits.size() == 1 ? "waits" : "wait", waits.size() == 1 ? "it" : "them");
}

std::string race_words(const Program& program, const Witness& witness, Race race) {
  const Event& a = witness.execution.events[race.first];
  const Event& b = witness.execution.events[race.second];
  return fmt::format(
      "Data race: nothing orders P{}'s plain {} and P{}'s {}, so the behaviour is undefined. It takes a release in the "
      "thread that goes first, and an acquire in the other.",
      a.thread, access_words(program, a), b.thread, access_words(program, b));
}

std::string ordering_lines_words(const Program& program, const Model& model, Explanation& explanation,
                                 SearchLimits limits) {
  for (const auto& [thread, line] : essential_ordering(program, model, limits))
    explanation.reasons.push_back(fmt::format("P{} line {}: {}", thread, line, line_text(program, thread, line)));
  if (explanation.reasons.empty())
    return fmt::format("No interleaving of the threads gives it, and no fence is needed: {} keeps {}.", model.name,
                       model.keeps);
  return "No interleaving of the threads gives it, and the ordering on these lines stops every reordering that could. "
         "Weaken any one to relaxed, "
         "with no other fence or order to stand in for it, and the outcome returns.";
}

}  // namespace

std::optional<Explanation> explain_witness(const Program& program, const Model& model, const Exploration& exploration) {
  const std::optional<Witness>& found = exploration.forbidden_witness  ? exploration.forbidden_witness
                                        : exploration.deadlock_witness ? exploration.deadlock_witness
                                                                       : exploration.race_witness;
  if (!found) return std::nullopt;
  const Witness& witness = *found;
  Explanation explanation{.model = std::string(model.name)};
  std::vector<Reordering> reorderings;
  if (exploration.forbidden_witness) {
    explanation.headline = fmt::format("{} allows the forbidden outcome. A shortest execution that ends in {}",
                                       model.name, state_text(program, witness.state));
    explanation.conclusion = why_it_happens(program, model, witness, reorderings);
    if (exploration.racy) explanation.conclusion += " The program also has a data race.";
  } else if (witness.race) {
    explanation.headline = fmt::format("Under {}, the program has a data race. An execution with one:", model.name);
    explanation.conclusion = race_words(program, witness, *witness.race);
  } else {
    explanation.headline = fmt::format("Under {}, the threads can deadlock. A shortest way there:", model.name);
    explanation.conclusion = waiting_words(witness);
  }
  add_steps(explanation, program, model, witness, reorderings);
  return explanation;
}

const Model& telling_model(const Program& program, const Model& processor, SearchLimits limits) {
  const bool fails_here =
      program.dialect == Dialect::c && explore(program, processor, Goal::first_failure, limits).fails();
  return fails_here ? processor : governing_model(program.dialect);
}

Explanation explain(const Program& program, const Model& model, SearchLimits limits) {
  const Exploration exploration = explore(program, model, Goal::witnesses, limits);
  // A fault in the algorithm itself is clearest with no reordering in the picture.
  const Model& sc = model_named("sc");
  if (&model != &sc && (exploration.reaches_forbidden || exploration.deadlock)) {
    const Exploration interleaved = explore(program, sc, Goal::witnesses, limits);
    if (auto simpler = interleaved.reaches_forbidden == exploration.reaches_forbidden
                           ? explain_witness(program, sc, interleaved)
                           : std::nullopt) {
      simpler->headline = fmt::format("This goes wrong under every model, {} too. {}", model.name, simpler->headline);
      return *simpler;
    }
  }
  if (auto explanation = explain_witness(program, model, exploration)) return *explanation;

  Explanation explanation{.model = std::string(model.name)};
  if (!exploration.fault.empty()) {
    explanation.headline = fmt::format("Under {}, the behaviour is undefined: {}.", model.name, exploration.fault);
  } else if (!exploration.limit.empty()) {
    explanation.headline =
        fmt::format("Unknown: the search stopped at {} before it found the forbidden outcome.", exploration.limit);
  } else {
    explanation.headline = fmt::format("{} rules out the forbidden outcome, {}.", model.name, forbidden_text(program));
    explanation.conclusion = ordering_lines_words(program, model, explanation, limits);
    if (!exploration.bound.empty())
      explanation.conclusion += fmt::format(" The model used a bound: {}.", exploration.bound);
  }
  return explanation;
}

}  // namespace fenceline
