#include "experiment/explain/explain.hpp"

#include "base/support/lookup.hpp"
#include "checker/diagnose/essential.hpp"
#include "checker/diagnose/repair.hpp"
#include "experiment/check/predict.hpp"
#include "experiment/explain/witness_graph.hpp"
#include "experiment/explain/witness_steps.hpp"
#include "language/dialects/dialects.hpp"
#include "language/ir/streaming.hpp"
#include "language/syntax/print.hpp"
#include "record/finding.hpp"

namespace fenceline::experiment {
namespace {

record::Cure cure_for(const checker::Reordering& reordering) {
  switch (reordering.need) {
    case language::Order::acquire: return record::Cure::acquire;
    case language::Order::release: return record::Cure::release;
    case language::Order::acq_rel: return record::Cure::acquire_and_release;
    default: return record::Cure::seq_cst;
  }
}

record::Finding finding_from(const language::Test& test, const checker::Diagnosis& diagnosis,
                             record::Prediction prediction) {
  const checker::Model& model = *diagnosis.model;
  const checker::Witness& witness = diagnosis.witness;
  const auto named = [&](checker::EventId index) {
    const checker::Event& event = witness.execution.events[index];
    return record::NamedAccess{event.thread, event.op->line, language::cell_name(test, event.cell),
                               event.kind == checker::Event::Kind::read,
                               event.op->tags.has(language::streaming_store_tag())};
  };
  record::Finding finding{.prediction = std::move(prediction), .model = std::string(model.name)};
  switch (diagnosis.kind) {
    case checker::Diagnosis::Kind::race:
      finding.kind = record::Finding::Kind::race;
      finding.accesses = {named(witness.race->first), named(witness.race->second)};
      return finding;
    case checker::Diagnosis::Kind::deadlock:
      finding.kind = record::Finding::Kind::deadlock;
      for (int thread = 0; thread < count_of(witness.waiting_line); ++thread)
        if (witness.waiting_line[thread] > 0) finding.accesses.push_back({thread, witness.waiting_line[thread]});
      return finding;
    case checker::Diagnosis::Kind::fault:
      finding.kind = record::Finding::Kind::fault;
      finding.outcome = diagnosis.fault;
      return finding;
    case checker::Diagnosis::Kind::forbidden: break;
  }
  finding.kind = record::Finding::Kind::forbidden;
  finding.outcome = language::state_text(test, witness.state);
  finding.outcome_name = language::outcome_name(test, witness.state);
  finding.is_interleaving = diagnosis.is_interleaving;

  // A processor may need less than the language does, so the language's cure would disagree with `fix`.
  for (const checker::Reordering& reordering : diagnosis.reorderings)
    finding.reordered.push_back(
        {named(reordering.earlier), named(reordering.later),
         model.axioms && !model.axioms->kept_in_order ? std::optional(cure_for(reordering)) : std::nullopt});
  return finding;
}

record::Finding with_steps(const language::Test& test, const checker::Diagnosis& diagnosis, record::Finding finding) {
  add_steps(finding, test, diagnosis);
  add_graph(finding, test, diagnosis);
  return finding;
}

record::ThreadLine quoted_line(const language::Test& test, int thread, int line) {
  return {thread, {line, language::line_text(test, thread, line)}};
}

std::vector<record::ThreadLine> repaired_lines(const language::Test& test, const checker::Model& model,
                                               checker::SearchLimits limits) {
  if (test.dialect->is_assembly()) return {};
  const checker::EditableTest editable = checker::make_editable(test);
  const std::vector<checker::Edit> edits =
      checker::find_repair(editable, model, limits).edits.value_or(std::vector<checker::Edit>{});
  const language::Test repaired = checker::edited_test(editable, edits);
  std::vector<record::ThreadLine> lines;
  for (const checker::Edit& edit : edits)
    for (const language::SiteUse& use : editable.sites[edit.site].uses)
      add_once(lines, quoted_line(repaired, use.thread, use.line));
  return lines;
}

record::Finding finding_without_witness(const language::Test& test, const checker::Model& model,
                                        const checker::Exploration& exploration, checker::SearchLimits limits) {
  record::Finding finding{.prediction = prediction_from(model, exploration), .model = std::string(model.name)};
  if (exploration.is_proof()) {
    finding.kind = record::Finding::Kind::ruled_out;
    finding.outcome = language::forbidden_text(test);
    finding.outcome_name = test.forbidden_name;
    finding.model_keeps = model.keeps;
    const checker::EssentialOrdering essential = checker::essential_ordering(test, model, limits);
    finding.needs_every_line = essential.is_minimal;
    for (const auto& [thread, line] : essential.lines)
      finding.ordering_lines.push_back(quoted_line(test, thread, line));
  }
  return finding;
}

}  // namespace

std::optional<record::Finding> explain_witness(const language::Test& test, const checker::Model& model,
                                               const checker::Exploration& exploration) {
  const auto diagnosis = checker::diagnose(model, exploration);
  if (!diagnosis) return std::nullopt;
  return with_steps(test, *diagnosis, finding_from(test, *diagnosis, prediction_from(model, exploration)));
}

record::Finding explain(const language::Test& test, const checker::Model& model, checker::SearchLimits limits) {
  if (const auto translated = language::in_language(test, model.language)) return explain(*translated, model, limits);
  const checker::Exploration exploration = checker::explore(test, model, checker::Goal::witnesses, limits);
  const auto diagnosis = checker::diagnose_simply(test, model, exploration, limits);
  if (!diagnosis) return finding_without_witness(test, model, exploration, limits);
  record::Finding finding = finding_from(test, *diagnosis, prediction_from(model, exploration));
  if (diagnosis->model->axioms && model.axioms->kept_in_order && !test.dialect->is_assembly())
    finding.repair = repaired_lines(test, model, limits);
  return with_steps(test, *diagnosis, finding);
}

record::Finding explain(const Job& job, const std::optional<std::string>& model, checker::SearchLimits limits) {
  return explain(job.test,
                 model ? checker::model_named(*model) : checker::telling_model(job.test, processor_model(), limits),
                 limits);
}

record::Finding explain_starvation(const language::Test& test, std::string_view model_name,
                                   checker::SearchLimits limits) {
  const checker::Model& model = checker::model_named(model_name);
  const checker::Starvation starvation = checker::explore_starvation(test, model, limits);
  record::Finding finding{.kind = record::Finding::Kind::starvation,
                          .model = std::string(model.name),
                          .starvation = {starvation.starves, starvation.doubt},
                          .victim = starvation.victim,
                          .staying_out = starvation.staying_out};
  add_steps(finding, test, model.rules, starvation);
  return finding;
}

}  // namespace fenceline::experiment
