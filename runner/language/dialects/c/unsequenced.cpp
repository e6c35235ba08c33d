// Operands whose order C leaves open. While they stay expressions, lower.cpp lists every order of their accesses. An
// operand that becomes statements has a fixed place, which is right only if the order cannot matter, or if all that
// uses memory is one assignment in each operand: those are joined, and their orders are listed too.
#include <set>

#include "base/support/lookup.hpp"
#include "language/dialects/c/flatten.hpp"

namespace fenceline::language {

namespace {

struct FlatOperand {
  Block statements;
  Expr value;
};

struct VariableUse {
  std::set<int> used;  // in any way
  std::set<int> changed;

  void add(const Expr& whole) {
    for_each_expr(whole, [&](const Expr& expr) {
      if (expr.kind == Expr::Kind::local) used.insert(expr.index);
      if (expr.kind == Expr::Kind::compare_exchange && expr.args[1].kind == Expr::Kind::local)
        changed.insert(expr.args[1].index);
    });
  }

  void add(const Block& block) {
    for_each_statement(block, [&](const Statement& statement) {
      add(statement.expr);
      if (statement.kind != Statement::Kind::assign) return;
      used.insert(statement.target);
      changed.insert(statement.target);
    });
  }

  bool disturbs(const VariableUse& other) const {
    return std::ranges::any_of(changed, [&](int reg) { return other.used.contains(reg); });
  }
};

bool share_a_changed_variable(const std::vector<FlatOperand>& operands) {
  for (const FlatOperand& fixed : operands) {
    VariableUse own;
    own.add(fixed.statements);
    VariableUse others;
    for (const FlatOperand& other : operands) {
      if (&other == &fixed) continue;
      others.add(other.statements);
      others.add(other.value);
    }
    if (own.disturbs(others) || others.disturbs(own)) return true;
  }
  return false;
}

bool uses_memory(const Statement& statement) {
  return statement.kind == Statement::Kind::fence || touches_memory(statement.expr) ||
         std::ranges::any_of(statement.body, uses_memory) || std::ranges::any_of(statement.other, uses_memory);
}

bool has_statements_with_memory(const FlatOperand& operand) {
  return std::ranges::any_of(operand.statements, uses_memory);
}

struct JoinedOperands {
  Block before;
  Block assignments;
  Block after;

  // False if its use of memory is more than one run of joined assignments.
  bool add(const Block& statements) {
    const auto first = std::ranges::find_if(statements, uses_memory);
    auto last = first;
    while (last != statements.end() && (last++)->joins_next) {
    }
    const auto is_label = [](const Statement& statement) { return statement.kind == Statement::Kind::label; };
    const auto is_from_helper = [](const Statement& statement) { return statement.expr.is_indivisible; };
    if (first != last && (first->kind != Statement::Kind::assign || std::any_of(last, statements.end(), uses_memory) ||
                          std::ranges::any_of(statements, is_label)))
      return false;
    if (last - first > 1 && std::all_of(first, last, is_from_helper)) return false;
    before.insert(before.end(), statements.begin(), first);
    assignments.insert(assignments.end(), first, last);
    after.insert(after.end(), last, statements.end());
    return true;
  }
};

void add_joined(Flattener& flat, const Token& where, std::vector<FlatOperand>& operands) {
  JoinedOperands joined;
  for (FlatOperand& operand : operands) {
    const Block pin = collect(flat, [&] { operand.value = pinned(flat, std::move(operand.value)); });
    operand.statements.insert(operand.statements.end(), pin.begin(), pin.end());
    if (!joined.add(operand.statements))
      flat.in.refuse(where,
                     "two operands that use memory in an order that C leaves open, where one is a helper's call, an "
                     "assignment or a ?:. Give it a statement of its own");
  }
  for (Statement& assignment : joined.assignments) assignment.joins_next = &assignment != &joined.assignments.back();
  for (const Block* part : {&joined.before, &joined.assignments, &joined.after})
    flat.block->insert(flat.block->end(), part->begin(), part->end());
}

}  // namespace

std::vector<Expr> unsequenced(Flattener& flat, const Token& where, int count, const std::function<Expr(int)>& operand) {
  std::vector<FlatOperand> operands(count);
  for (int i = 0; i < count; ++i) operands[i].statements = collect(flat, [&] { operands[i].value = operand(i); });

  if (std::ranges::any_of(operands, [](const FlatOperand& one) { return !one.statements.empty(); }) &&
      share_a_changed_variable(operands))
    flat.in.refuse(where, "changing a variable in one operand and using it in another, in an order that C leaves open");
  const auto with_memory = std::ranges::count_if(
      operands, [](const FlatOperand& one) { return has_statements_with_memory(one) || touches_memory(one.value); });
  if (with_memory > 1 && std::ranges::any_of(operands, has_statements_with_memory)) {
    add_joined(flat, where, operands);
  } else {
    for (FlatOperand& one : operands) std::ranges::move(one.statements, std::back_inserter(*flat.block));
  }

  std::vector<Expr> values;
  values.reserve(operands.size());
  for (FlatOperand& one : operands) values.push_back(std::move(one.value));
  return values;
}

}  // namespace fenceline::language
