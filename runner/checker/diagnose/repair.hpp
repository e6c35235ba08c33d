// The cheapest fences and orders that make a C test right under a model.
#pragma once

#include "checker/diagnose/edits.hpp"
#include "checker/models/models.hpp"

namespace fenceline::checker {

struct Repair {
  // Take any one away, and the failure returns. Empty if nothing fails; none if nothing helps, or a limit was met.
  std::optional<std::vector<Edit>> edits;
  bool proven_cheapest = false;
  bool is_minimal = true;  // no part of it can go
  bool is_wrong_under_sc = false;
  std::string bound;  // if the repaired test was checked only within one
  std::string limit;
};

// Right means: no forbidden outcome, no deadlock, and no data race.
Repair find_repair(const EditableTest& test, const Model& model, SearchLimits limits = {});
// The same, but it settles for the first repair from which no part can go.
Repair find_quick_repair(const EditableTest& test, const Model& model, SearchLimits limits);
// For a lock, which must also hold when each thread runs its code twice. Where the search for the cheapest
// is too large, every atomic becomes seq_cst. Empty if even that cannot be proved, or the lock is wrong under sc.
std::optional<Repair> find_repair_for_two_entries(const EditableTest& test, const Model& model, SearchLimits limits);

}  // namespace fenceline::checker
