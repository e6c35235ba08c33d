// C expressions, with the atomic_* calls.
#pragma once

#include "syntax/draft.hpp"

namespace fenceline {

// The thread that is being read.
struct CScope {
  Draft& draft;
  int thread = 0;
  int operators = 0;  // in the current statement
};

Expr parse_expression(CScope& scope);
// An expression with no binary operator at its top: what can stand left of '='.
Expr parse_unary(CScope& scope);
Order parse_memory_order(Scanner& in);
Expr make_operation(Operator op, std::vector<Expr> args);
// The index in Program::locations if the thread has a parameter of this name.
std::optional<int> parameter_named(const CScope& scope, std::string_view name);

}  // namespace fenceline
