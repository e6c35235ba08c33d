// The parts that flattened code is built from.
#include "language/dialects/c/flatten.hpp"

#include <fmt/format.h>

#include "language/syntax/limits.hpp"

namespace fenceline::language {

namespace {

bool is_location(const Expr& pointer) { return pointer.kind == Expr::Kind::address && pointer.args.empty(); }

}  // namespace

void add_statement(Flattener& flat, Statement statement) {
  if (++flat.statements > limits::statements_per_thread)
    flat.in.fail(flat.at, fmt::format("P{} has more than the limit of {} statements", flat.thread,
                                      limits::statements_per_thread));
  if (statement.line == 0) statement.line = flat.line;
  flat.block->push_back(std::move(statement));
}

void evaluate(Flattener& flat, Expr expr) {
  add_statement(flat, {.kind = Statement::Kind::evaluate, .expr = std::move(expr)});
}

void assign(Flattener& flat, const Expr& variable, Expr value) {
  add_statement(flat, {.kind = Statement::Kind::assign, .expr = std::move(value), .target = variable.index});
}

Expr hoisted(Flattener& flat, Expr expr) {
  Expr holder = new_variable(flat, expr.type);
  assign(flat, holder, std::move(expr));
  return holder;
}

Expr pinned(Flattener& flat, Expr expr) {
  if (!touches_memory(expr)) return expr;
  if (expr.kind != Expr::Kind::place) return hoisted(flat, std::move(expr));
  expr.args[0] = hoisted(flat, std::move(expr.args[0]));
  return expr;
}

Expr constant(Value value) { return {.value = value}; }

Expr variable(const Flattener& flat, int reg) {
  return {.kind = Expr::Kind::local, .type = flat.registers()[reg].type, .index = reg};
}

Expr address(const Test& test, int location) {
  return {.kind = Expr::Kind::address, .type = pointer_to(test.locations[location].type), .index = location};
}

Expr make_operation(Operator op, std::vector<Expr> args) {
  const IntType type = result_type(op, args.front().type, args.back().type);
  return {.kind = Expr::Kind::operation, .type = type, .op = op, .args = std::move(args)};
}

Expr make_cast(Expr expr, IntType type) {
  if (expr.type == type) return expr;
  return {.kind = Expr::Kind::cast, .type = type, .args = {std::move(expr)}};
}

Expr make_access(Expr::Kind kind, Order order, std::vector<Expr> args, Operator op) {
  const IntType type = kind == Expr::Kind::compare_exchange ? int_type : args[0].type;
  return {.kind = kind, .type = type, .op = op, .order = order, .args = std::move(args)};
}

Expr target_of(const Flattener& flat, const Token& start, Expr pointer) {
  const bool is_lax = flat.file.language.mixes_pointers_and_numbers;
  const auto without_pointer_casts = [](const Expr* expr) {
    while (expr->kind == Expr::Kind::cast && expr->type.is_pointer()) expr = expr->args.data();
    return expr;
  };
  const Expr* inner = without_pointer_casts(&pointer);
  const bool is_subscript =
      inner->kind == Expr::Kind::operation && inner->op == Operator::add && is_location(inner->args[0]);
  const Expr* base = moves_pointer(*inner) ? without_pointer_casts(inner->args.data()) : inner;
  if (!is_lax && base->kind == Expr::Kind::address && pointee(base->type).bits != pointee(pointer.type).bits)
    flat.in.refuse(start, "mixed sizes: this pointer is cast to another width");
  if (inner->kind != Expr::Kind::address && !is_subscript)
    return {.kind = Expr::Kind::place,
            .type = is_lax ? long_type : pointee(pointer.type),
            .index = by_pointer,
            .args = {std::move(pointer)}};
  if (!is_subscript && !is_location(*inner)) return inner->args[0];

  const int index = is_subscript ? inner->args[0].index : inner->index;
  const Location& location = flat.test().locations[index];
  Expr place{.kind = Expr::Kind::place, .type = location.type, .index = index};
  if (is_subscript || location.is_array) place.args.push_back(is_subscript ? inner->args[1] : constant(0));
  return place;
}

Expr pointer_to_target(const Test& test, const Expr& target) {
  if (target.kind == Expr::Kind::local)
    return {.kind = Expr::Kind::address, .type = pointer_to(target.type), .args = {target}};
  if (target.index == by_pointer) return target.args[0];
  const Expr first = address(test, target.index);
  return target.args.empty() ? first : make_operation(Operator::add, {first, target.args[0]});
}

}  // namespace fenceline::language
