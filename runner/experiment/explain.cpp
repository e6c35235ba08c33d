#include "experiment/explain.hpp"

#include <fmt/format.h>

#include "diagnose/essential.hpp"
#include "diagnose/repair.hpp"
#include "experiment/predict.hpp"
#include "experiment/witness_graph.hpp"
#include "experiment/witness_steps.hpp"
#include "results/finding.hpp"
#include "support/lookup.hpp"
#include "syntax/print.hpp"

namespace fenceline {
namespace {

Cure cure_for(const Reordering& reordering) {
  switch (reordering.need) {
    case Order::acquire: return Cure::acquire;
    case Order::release: return Cure::release;
    case Order::acq_rel: return Cure::acquire_and_release;
    default: return Cure::seq_cst;
  }
}

Finding finding_from(const Program& program, const Diagnosis& diagnosis, Prediction prediction) {
  const Model& model = *diagnosis.model;
  const Witness& witness = diagnosis.witness;
  const auto named = [&](int index) {
    const Event& event = witness.execution.events[index];
    return NamedAccess{event.thread, event.op->line, cell_name(program, event.cell), event.kind == Event::Kind::read};
  };
  Finding finding{.prediction = std::move(prediction), .witness_model = std::string(model.name)};
  switch (diagnosis.kind) {
    case Diagnosis::Kind::race:
      finding.kind = Finding::Kind::race;
      finding.accesses = {named(witness.race->first), named(witness.race->second)};
      return finding;
    case Diagnosis::Kind::deadlock:
      finding.kind = Finding::Kind::deadlock;
      for (int thread = 0; thread < count_of(witness.waiting_line); ++thread)
        if (witness.waiting_line[thread] > 0) finding.accesses.push_back({thread, witness.waiting_line[thread]});
      return finding;
    case Diagnosis::Kind::fault:
      finding.kind = Finding::Kind::fault;
      finding.outcome = diagnosis.fault;
      return finding;
    case Diagnosis::Kind::forbidden: break;
  }
  finding.kind = Finding::Kind::forbidden;
  finding.outcome = state_text(program, witness.state);
  finding.is_interleaving = diagnosis.is_interleaving;
  if (!model.axioms)
    finding.delay = model.rules.view_per_thread ? Finding::Delay::on_its_way : Finding::Delay::in_store_buffer;
  // A processor may need less than the language does, so the language's cure would disagree with `fix`.
  for (const Reordering& reordering : diagnosis.reorderings)
    finding.reordered.push_back(
        {named(reordering.earlier), named(reordering.later),
         model.axioms && !model.axioms->kept_in_order ? std::optional(cure_for(reordering)) : std::nullopt});
  return finding;
}

Explanation with_steps(const Program& program, const Diagnosis& diagnosis, const Finding& finding) {
  Explanation explanation = explanation_of(finding);
  add_steps(explanation, program, diagnosis);
  add_graph(explanation, program, diagnosis);
  return explanation;
}

std::string quoted_line(const Program& program, int thread, int line) {
  return fmt::format("P{} line {}: {}", thread, line, line_text(program, thread, line));
}

Strings repaired_lines(const Program& program, const Model& model, SearchLimits limits) {
  const std::vector<Edit> edits = find_repair(program, model, limits).edits.value_or(std::vector<Edit>{});
  const Program repaired = apply_edits(program, edits);
  Strings lines;
  for (const Edit& edit : edits) add_once(lines, quoted_line(repaired, edit.thread, edit.line));
  return lines;
}

Finding finding_without_witness(const Program& program, const Model& model, const Exploration& exploration,
                                SearchLimits limits) {
  Finding finding{.prediction = prediction_from(model, exploration), .witness_model = std::string(model.name)};
  if (exploration.is_proof()) {
    finding.kind = Finding::Kind::ruled_out;
    finding.outcome = forbidden_text(program);
    finding.model_keeps = model.keeps;
    const EssentialOrdering essential = essential_ordering(program, model, limits);
    finding.needs_every_line = essential.is_minimal;
    for (const auto& [thread, line] : essential.lines)
      finding.ordering_lines.push_back(quoted_line(program, thread, line));
  }
  return finding;
}

}  // namespace

std::optional<Explanation> explain_witness(const Program& program, const Model& model, const Exploration& exploration) {
  const auto diagnosis = diagnose(model, exploration);
  if (!diagnosis) return std::nullopt;
  return with_steps(program, *diagnosis, finding_from(program, *diagnosis, prediction_from(model, exploration)));
}

Explanation explain(const Program& program, const Model& model, SearchLimits limits) {
  const Exploration exploration = explore(program, model, Goal::witnesses, limits);
  const auto diagnosis = diagnose_simply(program, model, exploration, limits);
  if (!diagnosis) return explanation_of(finding_without_witness(program, model, exploration, limits));
  Finding finding = finding_from(program, *diagnosis, prediction_from(model, exploration));
  if (diagnosis->model->axioms && model.axioms->kept_in_order && !program.dialect->is_assembly())
    finding.repair = repaired_lines(program, model, limits);
  return with_steps(program, *diagnosis, finding);
}

Explanation explain_starvation(const Program& program, const Model& model, SearchLimits limits) {
  const Starvation starvation = explore_starvation(program, model, limits);
  Explanation explanation =
      explanation_of_starvation(model.name, {starvation.starves, starvation.doubt}, starvation.victim);
  add_steps(explanation, program, model.rules, starvation);
  return explanation;
}

}  // namespace fenceline
