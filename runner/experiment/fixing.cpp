#include "experiment/fixing.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "support/numbers.hpp"
#include "syntax/print.hpp"

namespace fenceline {
namespace {

std::string changes_words(const std::vector<Edit>& edits) {
  std::set<std::tuple<Edit::Kind, int, int, int>> fences;
  std::set<std::tuple<Edit::Kind, int, int, int>> orders;
  for (const Edit& edit : edits)
    (edit.kind == Edit::Kind::order ? orders : fences)
        .emplace(edit.kind, edit.thread, edit.statement, edit.kind == Edit::Kind::order ? edit.access : 0);
  Strings parts;
  if (!fences.empty()) parts.push_back(counted(fences.size(), "fence"));
  if (!orders.empty()) parts.push_back(counted(orders.size(), "stronger order"));
  return join_in_words(parts);
}

std::string repair_words(const Repair& repair, const Program& program, const Model& model, SearchLimits limits) {
  const std::string bound = repair.bound.empty() ? "" : fmt::format(" The model used a bound: {}.", repair.bound);
  switch (repair.status) {
    case Repair::Status::not_needed:
      return fmt::format("Nothing to fix: {} already rules the forbidden outcome out.{}", model.name, bound);
    case Repair::Status::too_large: return fmt::format("No repair was found: the search stopped at {}.", repair.bound);
    case Repair::Status::impossible:
      if (explore(program, model_named("sc"), Goal::first_failure, limits).fails())
        return "No fence can help: the program goes wrong even under sc, with no reordering at all.";
      return fmt::format("No fence or order can make the program right under {}.", model.name);
    case Repair::Status::found: break;
  }
  return fmt::format("Under {}, the {} repair takes {}. Take any part away, and the forbidden outcome{} returns.{}{}",
                     model.name, repair.proven_cheapest ? "cheapest" : "best found", changes_words(repair.edits),
                     model.is_language() ? " or a data race" : "",
                     model.is_language() ? "" : " It relies on the processor; C++ itself may need more.", bound);
}

}  // namespace

Fix make_fix(const Program& program, const Model& model, SearchLimits limits) {
  if (program.dialect != Dialect::c)
    throw std::runtime_error(fmt::format(
        "{} is {} assembly, and fix works on C tests; `fenceline explain` shows which accesses need a barrier",
        program.name, name_of(program.dialect)));
  const Repair repair = find_repair(program, model, limits);
  Fix fix{repair.status, apply_edits(program, repair.edits), repair_words(repair, program, model, limits),
          print_litmus(program)};
  fix.after = print_litmus(fix.repaired);
  return fix;
}

}  // namespace fenceline
