#include "experiment/fixing.hpp"

#include <fmt/format.h>

#include <map>
#include <tuple>

#include "base/support/errors.hpp"
#include "checker/diagnose/repair.hpp"
#include "experiment/explain.hpp"
#include "language/syntax/print.hpp"
#include "record/record.hpp"

namespace fenceline::experiment {
namespace {

using Status = record::RepairRecord::Status;

Status status_of(const checker::Repair& repair) {
  if (repair.edits) return repair.edits->empty() ? Status::not_needed : Status::found;
  if (repair.is_wrong_under_sc) return Status::wrong_under_sc;
  return repair.limit.empty() ? Status::impossible : Status::no_answer;
}

// Edits at one place make one change.
std::vector<record::Change> changes_of(const language::Test& test, const std::vector<checker::Edit>& edits) {
  using Kind = record::Change::Kind;
  std::map<std::tuple<checker::Edit::Kind, int, int, int>, checker::Edit> by_place;
  for (const checker::Edit& edit : edits) {
    const int access = edit.kind == checker::Edit::Kind::order ? edit.access : 0;
    checker::Edit& sum = by_place.try_emplace({edit.kind, edit.thread, edit.statement, access}, edit).first->second;
    sum.order = strongest(sum.order, edit.order);
  }
  std::vector<record::Change> changes;
  changes.reserve(by_place.size());
  for (const auto& [place, edit] : by_place)
    changes.push_back({edit.kind == checker::Edit::Kind::order ? Kind::stronger_order : Kind::new_fence,
                       {edit.line, line_text(test, edit.thread, edit.line)},
                       std::string(name_of(edit.order))});
  return changes;
}

// Only a failure that is found counts, so a short search will do.
void check_elsewhere(const language::Test& repaired, const checker::Model& model, checker::SearchLimits limits,
                     record::RepairRecord& record) {
  limits.seconds = std::min(limits.seconds, 0.3);
  std::set<std::string_view> failing;
  for (const checker::Model* other : checker::all_models()) {
    if (other == &model || other->architecture.empty() || failing.contains(other->architecture)) continue;
    if (!checker::explore(repaired, *other, checker::Goal::first_failure, limits).fails()) continue;
    failing.insert(other->architecture);
    record.fails_on.push_back({std::string(other->architecture), std::string(other->name)});
  }
  const checker::Exploration promise =
      checker::explore(repaired, checker::governing_model(*repaired.dialect), checker::Goal::first_failure, limits);
  record.fails_in_the_language = promise.fails();
  record.has_race = promise.racy;
}

}  // namespace

Fix make_fix(const language::Test& test, const checker::Model& model, checker::SearchLimits limits) {
  if (test.dialect->is_assembly())
    throw BadInput(fmt::format(
        "{} is {} assembly, and fix works on C tests; `fenceline explain` shows which accesses need a barrier",
        test.name, test.dialect->name));
  const checker::Repair repair = checker::find_repair(test, model, limits);
  const std::vector<checker::Edit> edits = repair.edits.value_or(std::vector<checker::Edit>{});
  Fix fix{.repaired = checker::apply_edits(test, edits)};
  fix.record = {.status = status_of(repair),
                .model = std::string(model.name),
                .changes = changes_of(test, edits),
                .holds_in_the_language = model.is_language(),
                .proven_cheapest = repair.proven_cheapest,
                .bound = repair.bound,
                .limit = repair.limit,
                .before = language::print_litmus(test),
                .after = language::print_litmus(fix.repaired)};
  if (fix.record.is_hopeless()) fix.record.obstacle = explain(test, model, limits);
  if (repair.edits && !model.is_language()) check_elsewhere(fix.repaired, model, limits, fix.record);
  return fix;
}

}  // namespace fenceline::experiment
