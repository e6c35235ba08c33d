#include "experiment/fixing.hpp"

#include <fmt/format.h>

#include <tuple>

#include "diagnose/repair.hpp"
#include "results/record.hpp"
#include "syntax/print.hpp"

namespace fenceline {
namespace {

using Status = RepairRecord::Status;

Status status_of(const Repair& repair) {
  if (repair.edits) return repair.edits->empty() ? Status::not_needed : Status::found;
  if (repair.is_wrong_under_sc) return Status::wrong_under_sc;
  return repair.limit.empty() ? Status::impossible : Status::too_large;
}

// Edits at one place make one change.
void count_changes(const std::vector<Edit>& edits, RepairRecord& record) {
  std::set<std::tuple<Edit::Kind, int, int, int>> places;
  for (const Edit& edit : edits) {
    const bool is_order = edit.kind == Edit::Kind::order;
    if (places.emplace(edit.kind, edit.thread, edit.statement, is_order ? edit.access : 0).second)
      ++(is_order ? record.stronger_orders : record.fences);
  }
}

// Only a failure that is found counts, so a short search will do.
void check_elsewhere(const Program& repaired, const Model& model, SearchLimits limits, RepairRecord& record) {
  limits.seconds = std::min(limits.seconds, 0.3);
  std::set<std::string_view> failing;
  for (const Model* other : all_models()) {
    if (other == &model || other->architecture.empty() || failing.contains(other->architecture)) continue;
    if (!explore(repaired, *other, Goal::first_failure, limits).fails()) continue;
    failing.insert(other->architecture);
    record.fails_on.push_back(fmt::format("{} ({})", family_of(other->architecture), other->name));
  }
  const Exploration promise = explore(repaired, governing_model(*repaired.dialect), Goal::first_failure, limits);
  record.fails_in_the_language = promise.fails();
  record.has_race = promise.racy;
}

}  // namespace

Fix make_fix(const Program& program, const Model& model, SearchLimits limits) {
  if (program.dialect->is_assembly())
    throw std::runtime_error(fmt::format(
        "{} is {} assembly, and fix works on C tests; `fenceline explain` shows which accesses need a barrier",
        program.name, program.dialect->name));
  const Repair repair = find_repair(program, model, limits);
  const std::vector<Edit> edits = repair.edits.value_or(std::vector<Edit>{});
  Fix fix{.repaired = apply_edits(program, edits)};
  fix.record = {.status = status_of(repair),
                .model = std::string(model.name),
                .holds_in_the_language = model.is_language(),
                .proven_cheapest = repair.proven_cheapest,
                .bound = repair.bound,
                .limit = repair.limit,
                .before = print_litmus(program),
                .after = print_litmus(fix.repaired)};
  count_changes(edits, fix.record);
  if (repair.edits && !model.is_language()) check_elsewhere(fix.repaired, model, limits, fix.record);
  return fix;
}

}  // namespace fenceline
