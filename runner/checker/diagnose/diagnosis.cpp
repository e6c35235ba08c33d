#include "checker/diagnose/diagnosis.hpp"

#include "base/support/lookup.hpp"
#include "checker/diagnose/effect_order.hpp"
#include "checker/diagnose/tidy_trace.hpp"

namespace fenceline::checker {

std::optional<Diagnosis> diagnose(const Model& model, const Exploration& exploration) {
  Diagnosis diagnosis{.model = &model, .ops = exploration.ops};
  if (exploration.forbidden_witness) {
    diagnosis.witness = *exploration.forbidden_witness;
  } else if (exploration.fault_witness) {
    diagnosis.kind = Diagnosis::Kind::fault;
    diagnosis.witness = *exploration.fault_witness;
    diagnosis.fault = exploration.fault.text;
  } else if (exploration.deadlock_witness) {
    diagnosis.kind = Diagnosis::Kind::deadlock;
    diagnosis.witness = *exploration.deadlock_witness;
  } else if (exploration.race_witness) {
    diagnosis.kind = Diagnosis::Kind::race;
    diagnosis.witness = *exploration.race_witness;
  } else {
    return std::nullopt;
  }
  if (model.axioms && !diagnosis.witness.trace.empty()) diagnosis.model = &sequential_consistency();
  Witness& witness = diagnosis.witness;
  const Model& teller = *diagnosis.model;
  if (teller.rules.buffers_writes) tidy_trace(witness, teller.rules, diagnosis.ops->memory);
  if (teller.axioms && !teller.architecture.empty())
    diagnosis.effect_order = effect_order(witness.execution, *teller.axioms);
  if (!diagnosis.effect_order.empty()) witness.effect_time.resize(witness.execution.events.size());
  for (int time = 0; time < count_of(diagnosis.effect_order); ++time)
    witness.effect_time[diagnosis.effect_order[time]] = time;
  if (diagnosis.kind != Diagnosis::Kind::forbidden) return diagnosis;
  const std::vector<CycleEdge>& cycle = diagnosis.cycle = shortest_cycle(diagnosis.witness.execution);
  diagnosis.reorderings = find_reorderings(diagnosis.witness, cycle, diagnosis.model->axioms);
  diagnosis.is_interleaving = cycle.empty() && !diagnosis.model->rules.view_per_thread;
  return diagnosis;
}

std::optional<Diagnosis> diagnose_simply(const Test& test, const Model& model, const Exploration& exploration,
                                         SearchLimits limits) {
  const Model& sc = sequential_consistency();
  if (&model != &sc && (exploration.reaches_forbidden || exploration.deadlock)) {
    const Exploration interleaved = explore(test, sc, Goal::witnesses, limits);
    if (interleaved.reaches_forbidden == exploration.reaches_forbidden)
      if (auto simpler = diagnose(sc, interleaved)) return simpler;
  }
  return diagnose(model, exploration);
}

const Model& telling_model(const Test& test, const Model& processor, SearchLimits limits) {
  const bool fails_here = test.dialect->is_portable() && explore(test, processor, Goal::first_failure, limits).fails();
  return fails_here ? processor : governing_model(*test.dialect);
}

}  // namespace fenceline::checker
