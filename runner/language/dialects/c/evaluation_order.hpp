// Which parts of an expression C may evaluate in any order.
#pragma once

#include <functional>
#include <vector>

#include "language/ir/statement.hpp"

namespace fenceline::language {

using StepSet = std::uint64_t;

// An access, a helper's call that makes some, or the reading of a variable that a compare-exchange may change.
struct EvaluationStep {
  const Expr* expr = nullptr;
  StepSet after = 0;  // the steps that must come first
  // It is on the right of && or ||, and is taken only if these left sides have these values.
  std::vector<std::pair<const Expr*, bool>> conditions;
};

std::vector<const Expr*> operands_of(const Expr& expr);
// The steps of the operands, but for those that are done. Empty unless two operands have some. Throws OverLimit.
std::vector<EvaluationStep> open_steps(const std::vector<const Expr*>& operands,
                                       const std::function<bool(const Expr&)>& is_done);
// Whether the order of two operands can change the result.
bool order_matters(const Expr& left, const Expr& right);

}  // namespace fenceline::language
