#include "experiment/explain/explain.hpp"

#include "base/support/lookup.hpp"
#include "checker/diagnose/essential.hpp"
#include "checker/diagnose/repair.hpp"
#include "experiment/check/predict.hpp"
#include "experiment/explain/witness_graph.hpp"
#include "experiment/explain/witness_steps.hpp"
#include "language/dialects/dialects.hpp"
#include "language/syntax/print.hpp"
#include "record/finding.hpp"

namespace fenceline::experiment {
namespace {

record::ForbiddenOutcome forbidden_outcome(const language::Test& test, const checker::Diagnosis& diagnosis) {
  const checker::Witness& witness = diagnosis.witness;
  const checker::Events& events = witness.execution.events;
  record::ForbiddenOutcome outcome{language::state_text(test, witness.state),
                                   language::outcome_name(test, witness.state), diagnosis.is_interleaving};
  for (const auto& [earlier, later] : diagnosis.reorderings)
    outcome.reordered.push_back({named_access(test, events[earlier]), named_access(test, events[later])});
  for (const checker::CycleEdge& edge : diagnosis.cycle)
    if (edge.kind >= checker::CycleEdge::Kind::coherence && events[edge.from].thread != events[edge.to].thread)
      outcome.unseen.push_back({named_access(test, events[edge.to]), named_access(test, events[edge.from])});
  return outcome;
}

decltype(record::Finding::claim) claim_of(const language::Test& test, const checker::Diagnosis& diagnosis) {
  const checker::Witness& witness = diagnosis.witness;
  const checker::Events& events = witness.execution.events;
  switch (diagnosis.kind) {
    case checker::Diagnosis::Kind::forbidden: return forbidden_outcome(test, diagnosis);
    case checker::Diagnosis::Kind::fault: return record::BadOperation{diagnosis.fault};
    case checker::Diagnosis::Kind::race:
      return record::DataRace{named_access(test, events[witness.race->first]),
                              named_access(test, events[witness.race->second])};
    case checker::Diagnosis::Kind::deadlock: break;
  }
  record::Deadlock deadlock;
  for (int thread = 0; thread < count_of(witness.waiting_line); ++thread)
    if (witness.waiting_line[thread] > 0) deadlock.waits.push_back({thread, witness.waiting_line[thread]});
  return deadlock;
}

record::Finding finding_from(const language::Test& test, const checker::Diagnosis& diagnosis,
                             record::Prediction prediction) {
  record::Finding finding{claim_of(test, diagnosis), std::move(prediction), std::string(diagnosis.model->name)};
  add_steps(finding, test, diagnosis);
  add_graph(finding, test, diagnosis);
  return finding;
}

record::Advice advice_for_line(int thread, int line, const std::string& before, const std::string& after) {
  using Edit = record::Advice::Kind;
  if (before.empty() || after.starts_with(before + " "))
    return {Edit::add_after, {thread, {line, std::string(trim(after.substr(before.size())))}}};
  if (after.ends_with(" " + before))
    return {Edit::add_before, {thread, {line, after.substr(0, after.size() - before.size() - 1)}}};
  // A do loop has the line of its condition.
  constexpr std::string_view do_body = "do { ... ";
  return {Edit::replace, {thread, {line, after.substr(after.starts_with(do_body) ? do_body.size() : 0)}}};
}

// Advice is a repair that has been proved, or there is none.
std::vector<record::Advice> advice_for(const language::Test& test, const checker::Model& asked,
                                       checker::SearchLimits limits) {
  if (test.dialect->is_assembly()) return {};
  // What holds on newer ARM processors holds on the older ones too.
  const checker::Model& model = asked.name == "armv8" ? checker::model_named("armv8-rcpc") : asked;
  const checker::EditableTest editable = checker::make_editable(test);
  const bool has_loop =
      std::ranges::any_of(test.threads, [](const language::Thread& one) { return language::has_loop(one); });
  const checker::Repair repair =
      (has_loop && model.axioms ? checker::find_quick_repair : checker::find_repair)(editable, model, limits);
  if (!repair.edits || !repair.bound.empty()) return {};
  const language::Test original = checker::edited_test(editable, {});
  const language::Test repaired = checker::edited_test(editable, *repair.edits);
  std::vector<record::Advice> advice;
  for (int thread = 0; thread < count_of(test.threads); ++thread) {
    std::set<int> lines;
    for_each_statement(repaired.threads[thread].body,
                       [&](const language::Statement& statement) { lines.insert(statement.line); });
    for (const int line : lines) {
      const std::string before = language::line_text(original, thread, line);
      const std::string after = language::line_text(repaired, thread, line);
      // An empty block that gains a fence on another line gains only dots on its own.
      if (after != before && after != replace_all(before, "{}", "{ ... }"))
        advice.push_back(advice_for_line(thread, line, before, after));
    }
  }
  return advice;
}

record::RuledOut ruled_out(const language::Test& test, const checker::Model& model, checker::SearchLimits limits) {
  using Role = record::OrderingLine::Role;
  const checker::EssentialOrdering essential = checker::essential_ordering(test, model, limits);
  record::RuledOut proof{
      language::forbidden_text(test), test.forbidden_name, std::string(model.keeps), {}, essential.is_minimal};
  const auto add = [&](const std::vector<checker::ThreadAndLine>& lines, Role role) {
    for (const auto& [thread, line] : lines)
      proof.lines.push_back({{thread, {line, language::line_text(test, thread, line)}}, role});
  };
  add(essential.orders, Role::order);
  add(essential.dependencies, Role::dependency);
  add(essential.read_modify_writes, Role::read_modify_write);
  add(essential.fixed, Role::fixed);
  std::ranges::stable_sort(proof.lines, {}, [](const record::OrderingLine& one) {
    return std::pair(one.where.thread, one.where.place.line);
  });
  return proof;
}

}  // namespace

std::optional<record::Finding> explain_witness(const language::Test& test, const checker::Model& model,
                                               const checker::Exploration& exploration) {
  const auto diagnosis = checker::diagnose(model, exploration);
  if (!diagnosis) return std::nullopt;
  return finding_from(test, *diagnosis, prediction_from(model, exploration));
}

record::Finding explain(const language::Test& test, const checker::Model& model, checker::SearchLimits limits) {
  if (const auto translated = language::in_language(test, model.language)) return explain(*translated, model, limits);
  const checker::Exploration exploration = checker::explore(test, model, checker::Goal::witnesses, limits);
  const auto diagnosis = checker::diagnose_simply(test, model, exploration, limits);
  if (!diagnosis) {
    record::Finding finding{.prediction = prediction_from(model, exploration), .model = std::string(model.name)};
    if (exploration.is_proof()) finding.claim = ruled_out(test, model, limits);
    return finding;
  }
  record::Finding finding = finding_from(test, *diagnosis, prediction_from(model, exploration));
  const bool needs_reordering = diagnosis->kind == checker::Diagnosis::Kind::forbidden && diagnosis->model == &model &&
                                !diagnosis->is_interleaving;
  if (needs_reordering || diagnosis->kind == checker::Diagnosis::Kind::race)
    finding.advice = advice_for(test, model, limits);
  return finding;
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
  record::Finding finding{
      .claim =
          record::StarvingThread{{starvation.starves, starvation.doubt}, starvation.victim, starvation.staying_out},
      .model = std::string(model.name)};
  add_steps(finding, test, model.rules, starvation);
  return finding;
}

}  // namespace fenceline::experiment
