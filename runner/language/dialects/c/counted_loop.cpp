#include "language/dialects/c/counted_loop.hpp"

namespace fenceline::language {
namespace {

// Empty if the expression reads anything but constants and the counter.
std::optional<Value> evaluate(const Expr& expr, int counter, Value count) {
  if (expr.kind == Expr::Kind::constant) return expr.value;
  if (expr.kind == Expr::Kind::local && expr.index == counter) return count;
  if (expr.kind != Expr::Kind::operation) return std::nullopt;
  const auto a = evaluate(expr.args.front(), counter, count);
  const auto b = evaluate(expr.args.back(), counter, count);
  return a && b ? apply(expr.op, *a, *b, operating_type(expr)) : std::nullopt;
}

bool may_change(const Block& block, int counter) {
  bool found = false;
  for_each_statement(block, [&](const Statement& statement) {
    found |= statement.kind == Statement::Kind::assign && statement.target == counter;
  });
  for_each_access(block, [&](const Expr& access, const Statement&) {
    found |= access.kind == Expr::Kind::compare_exchange && access.args[1].kind == Expr::Kind::local &&
             access.args[1].index == counter;
  });
  return found;
}

}  // namespace

std::optional<int> counted_rounds(const Thread& thread, const Statement& before, const Statement& loop, int most) {
  if (before.kind != Statement::Kind::assign || loop.kind != Statement::Kind::while_loop || loop.other.size() != 1)
    return std::nullopt;
  const int counter = before.target;
  const Statement& step = loop.other[0];
  if (step.kind != Statement::Kind::assign || step.target != counter || may_change(loop.body, counter))
    return std::nullopt;
  std::optional<Value> next = evaluate(before.expr, -1, 0);
  for (int rounds = 0; rounds <= most; ++rounds) {
    if (!next) break;
    const Value count = wrap(*next, thread.registers[counter].type);
    const auto goes_on = evaluate(loop.expr, counter, count);
    if (!goes_on) break;
    if (*goes_on == 0) return rounds;
    next = evaluate(step.expr, counter, count);
  }
  return std::nullopt;
}

}  // namespace fenceline::language
