#include "experiment/explain/fixing.hpp"

#include <fmt/format.h>

#include "base/support/encoding.hpp"
#include "base/support/errors.hpp"
#include "base/support/lookup.hpp"
#include "checker/diagnose/repair.hpp"
#include "experiment/explain/explain.hpp"
#include "language/dialects/dialects.hpp"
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

record::Change change_of(const language::Test& test, const language::RepairSite& site, language::Order order) {
  const language::SiteUse& first = site.uses[0];
  record::Change change{.kind = site.kind == language::RepairSite::Kind::gap ? record::Change::Kind::new_fence
                                                                             : record::Change::Kind::stronger_order,
                        .place = {first.line, line_text(test, first.thread, first.line)},
                        .order = std::string(name_of(order)),
                        .shared_in = site.shared_in};
  for (const language::SiteUse& use : site.uses)
    add_once(change.reaches, record::ThreadLine{use.thread, {use.call_line}});
  return change;
}

// Only a failure that is found counts, so a short search will do.
void check_elsewhere(const language::Test& repaired, const checker::Model& model, checker::SearchLimits limits,
                     record::RepairRecord& record) {
  limits.seconds = std::min(limits.seconds, 0.3);
  std::set<std::string_view> failing;
  for (const checker::Model* other : checker::all_models()) {
    if (other == &model || other->architecture.empty() || failing.contains(other->architecture)) continue;
    if (!checker::applies_to(*other, *repaired.dialect)) continue;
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

Fix make_fix(const language::Test& test, const checker::Model& model, checker::SearchLimits limits, bool is_lock) {
  if (const auto translated = language::in_language(test, model.language)) return make_fix(*translated, model, limits);
  if (test.dialect->is_assembly())
    throw BadInput(fmt::format(
        "{} is {} assembly, and fix works on C tests; `fenceline explain` shows which accesses need a barrier",
        test.name, test.dialect->name));
  const checker::EditableTest editable = checker::make_editable(test);
  const std::optional<checker::Repair> for_two =
      is_lock ? checker::find_repair_for_two_entries(editable, model, limits) : std::nullopt;
  const checker::Repair repair = for_two ? *for_two : checker::find_repair(editable, model, limits);
  const std::vector<checker::Edit> edits = repair.edits.value_or(std::vector<checker::Edit>{});
  Fix fix{.repaired = checker::edited_test(editable, edits)};
  fix.record = {.status = status_of(repair),
                .model = std::string(model.name),

                .holds_in_the_language =
                    model.is_language() || (!test.dialect->is_portable() && model.name == test.dialect->promised_by),
                .proven_cheapest = repair.proven_cheapest,
                .is_minimal = repair.is_minimal,
                .holds_for_two_entries = for_two.has_value(),
                .bound = repair.bound,
                .limit = repair.limit,
                .before = editable.text,
                .after = checker::edited_text(editable, edits)};
  for (const checker::Edit& edit : checker::summed(editable, edits))
    fix.record.changes.push_back(change_of(test, editable.sites[edit.site], edit.order));
  fix.bytes = test.file_bytes ? encoded_like(*test.file_bytes, fix.record.after) : fix.record.after;
  if (fix.record.is_hopeless())
    fix.record.obstacle = explain(test, repair.is_wrong_under_sc ? checker::sequential_consistency() : model, limits);
  if (repair.edits && !fix.record.holds_in_the_language) check_elsewhere(fix.repaired, model, limits, fix.record);
  return fix;
}

Fix make_fix(const Job& job, const std::optional<std::string>& model, checker::SearchLimits limits) {
  return make_fix(job.test, model ? checker::model_named(*model) : checker::governing_model(*job.test.dialect), limits,
                  job.is_lock);
}

}  // namespace fenceline::experiment
