#include "language/dialects/c/scope.hpp"

#include <fmt/format.h>

#include "base/support/lookup.hpp"
#include "language/syntax/limits.hpp"

namespace fenceline::language {
namespace {

using Kind = Expr::Kind;

bool is_location(const Expr& pointer) { return pointer.kind == Kind::address && pointer.args.empty(); }

Expr place_in(const Test& test, int location) {
  return {.kind = Kind::place, .type = test.locations[location].type, .index = location};
}

}  // namespace

void add_statement(CScope& scope, Statement statement) {
  if (++scope.statements > limits::statements_per_thread)
    scope.in.fail(scope.in.peek(), fmt::format("P{} has more than the limit of {} statements", scope.thread,
                                               limits::statements_per_thread));
  if (statement.line == 0) statement.line = scope.line;
  scope.block->push_back(std::move(statement));
}

Term statement_only(CScope& scope, Statement statement) {
  add_statement(scope, std::move(statement));
  return {.role = Term::Role::nothing};
}

void assign(CScope& scope, const Expr& variable, Expr value) {
  add_statement(scope, {.kind = Statement::Kind::assign, .expr = std::move(value), .target = variable.index});
}

Expr new_variable(CScope& scope, IntType type, std::string_view stem) {
  std::string name;
  for (int number = 1; name.empty() || find_named(scope.registers(), name); ++number)
    name = fmt::format("_{}{}", stem, number);
  Token token = scope.in.peek();
  token.text = name;
  const int reg = register_index(scope.file.draft, scope.thread, token);
  scope.file.draft.typed.emplace(scope.thread, reg);
  scope.registers()[reg].type = type;
  return variable(scope, reg);
}

Expr hoisted(CScope& scope, Expr expr) {
  Expr holder = new_variable(scope, expr.type);
  assign(scope, holder, std::move(expr));
  return holder;
}

Expr pinned(CScope& scope, Expr expr) {
  if (!touches_memory(expr)) return expr;
  if (expr.kind != Kind::place) return hoisted(scope, std::move(expr));
  expr.args[0] = hoisted(scope, std::move(expr.args[0]));
  return expr;
}

// A long chain such as 1+1+1+... nests to the left without any recursion in the parser.
void count_operator(CScope& scope) {
  if (++scope.operators > limits::nesting)
    scope.in.fail(scope.in.peek(),
                  fmt::format("this expression has more than the limit of {} operators", limits::nesting));
}

void Unsequenced::add(const Expr& operand) {
  const Block& block = *scope_.block;
  const bool is_statements = touches_memory(Block(block.begin() + static_cast<std::ptrdiff_t>(seen_), block.end()));
  seen_ = block.size();
  some_are_statements_ |= is_statements;
  using_memory_ += is_statements || touches_memory(operand);
  if (using_memory_ > 1 && some_are_statements_)
    scope_.in.refuse(scope_.in.peek(),
                     "two operands that use memory in an order that C leaves open, where one is a helper's call, an "
                     "assignment or a ?:. Give it a statement of its own");
}

Expr constant(Value value) { return {.value = value}; }

Expr variable(const CScope& scope, int reg) {
  return {.kind = Kind::local, .type = scope.registers()[reg].type, .index = reg};
}

Expr address(const Test& test, int location) {
  return {.kind = Kind::address, .type = pointer_to(test.locations[location].type), .index = location};
}

Expr make_operation(Operator op, std::vector<Expr> args) {
  if (op == Operator::add && args[1].type.is_pointer()) std::swap(args[0], args[1]);
  Expr operation{.kind = Kind::operation, .op = op, .args = std::move(args)};
  operation.type = yields_truth_value(op) ? int_type : operating_type(operation);
  if (moves_pointer(operation) && !operation.args[1].type.is_pointer()) operation.type = operation.args[0].type;
  return operation;
}

Expr make_cast(Expr expr, IntType type) {
  if (expr.type == type) return expr;
  return {.kind = Kind::cast, .type = type, .args = {std::move(expr)}};
}

Expr make_access(Kind kind, Order order, std::vector<Expr> args, Operator op) {
  const IntType type = kind == Kind::compare_exchange ? int_type : args[0].type;
  return {.kind = kind, .type = type, .op = op, .order = order, .args = std::move(args)};
}

Expr target_of(CScope& scope, const Token& start, Expr pointer) {
  const Test& test = scope.test();
  const bool is_lax = scope.file.language.mixes_pointers_and_numbers;
  const Expr* inner = &pointer;
  while (inner->kind == Kind::cast && inner->type.is_pointer()) inner = inner->args.data();
  const bool is_subscript = inner->kind == Kind::operation && inner->op == Operator::add && is_location(inner->args[0]);
  if (!is_lax && (!pointer.type.is_pointer() || pointee(pointer.type).bits == 0))
    scope.in.fail(start, "expected a pointer to a location here, and this is not one");
  if (inner->kind != Kind::address && !is_subscript)
    return {.kind = Kind::place,
            .type = is_lax ? long_type : pointee(pointer.type),
            .index = by_pointer,
            .args = {std::move(pointer)}};
  if (!is_lax && pointee(inner->type).bits != pointee(pointer.type).bits)
    scope.in.refuse(start, "mixed sizes: this pointer is cast to another width");
  if (!is_subscript && !is_location(*inner)) return inner->args[0];
  Expr place = place_in(test, is_subscript ? inner->args[0].index : inner->index);
  if (is_subscript || test.locations[place.index].is_array)
    place.args.push_back(is_subscript ? inner->args[1] : constant(0));
  return place;
}

Expr pointer_to_object(CScope& scope, const Token& start, const Term& object) {
  if (object.role != Term::Role::object && object.role != Term::Role::atomic_object) {
    if (is_location(object.expr))
      scope.in.fail(start, fmt::format("'{}' is a pointer already; leave out the '&'",
                                       scope.test().locations[object.expr.index].name));
    scope.in.fail(start, "expected a variable or a location after the '&'");
  }
  if (object.expr.kind == Kind::local)
    return {.kind = Kind::address, .type = pointer_to(object.expr.type), .args = {object.expr}};
  const Expr& place = object.expr.args[0];
  if (place.index == by_pointer) return place.args[0];
  const Expr first = address(scope.test(), place.index);
  return place.args.empty() ? first : make_operation(Operator::add, {first, place.args[0]});
}

Term object_at(Expr target, bool is_atomic) {
  if (target.kind == Kind::local) return {std::move(target), Term::Role::object};
  return {make_access(Kind::load, is_atomic ? Order::seq_cst : Order::plain, {std::move(target)}),
          is_atomic ? Term::Role::atomic_object : Term::Role::object};
}

Expr value_of(const CScope& scope, const Token& start, Term term, IntType type) {
  if (term.role == Term::Role::nothing || term.expr.kind == Kind::store) scope.in.fail(start, "this has no value");
  if (term.expr.type.is_pointer() && type.bits > 1 && type.bits < 64 && !scope.file.language.mixes_pointers_and_numbers)
    scope.in.fail(start,
                  fmt::format("this is a pointer, which does not fit in {} bits; for what it points to, write *{}",
                              type.bits, start.kind == Token::Kind::word ? start.text : "(...)"));
  return std::move(term.expr);
}

}  // namespace fenceline::language
