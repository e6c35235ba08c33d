// C expressions.
#include <fmt/format.h>

#include "base/support/lookup.hpp"
#include "language/dialects/c/scope.hpp"

namespace fenceline::language {
namespace {

using Kind = Expr::Kind;
using Role = Term::Role;

struct NamedConstant {
  std::string_view name;
  Value value;
};

// The orders have GCC's numbers, so that a helper can take one as an argument.
constexpr std::array<NamedConstant, 6> orders{
    {{"relaxed", 0}, {"consume", 1}, {"acquire", 2}, {"release", 3}, {"acq_rel", 4}, {"seq_cst", 5}}};
constexpr std::array<NamedConstant, 6> named_constants{
    {{"false", 0}, {"true", 1}, {"NULL", 0}, {"nullptr", 0}, {"thrd_success", 0}, {"thrd_busy", 1}}};

Term parse_unary(CScope& scope);

Expr parse_constant(Scanner& in) {
  const std::string text = lower_case(in.peek().text);
  const Value value = in.expect_number();
  const bool is_unsigned = contains(text, "u");
  IntType type{32, !is_unsigned};
  if (text.starts_with('0') && wrap(value, type) != value) type.is_signed = false;  // as C does for hex and octal
  if (wrap(value, type) != value || contains(text, "l")) type = {64, !is_unsigned && value >= 0};
  return {.type = type, .value = value};
}

// Empty if the name is not meant for a memory order.
std::optional<Value> parse_order_named(Scanner& in, const Token& name) {
  std::string order;
  if (name.text.starts_with("memory_order_")) {
    order = name.text.substr(name.text.find("r_") + 2);
  } else if (name.text.starts_with("__ATOMIC_")) {
    order = lower_case(name.text.substr(name.text.find("C_") + 2));
  } else if (name.text == "memory_order" && in.accept(":") && in.accept(":")) {
    order = in.expect_word("a memory order").text;
  } else {
    return std::nullopt;
  }
  if (const NamedConstant* known = find_named(orders, order)) return known->value;
  in.fail(name,
          fmt::format("unknown memory order '{}'; there are relaxed, consume, acquire, release, acq_rel and seq_cst",
                      order));
}

std::optional<Term> term_named(CScope& scope, std::string_view name) {
  const std::vector<Binding>& names = scope.function().names;
  for (auto binding = names.rbegin(); binding != names.rend(); ++binding)
    if (binding->name == name) return binding->term;
  if (const Register* reg = scope.function().helper ? nullptr : find_named(scope.registers(), name))
    return Term{variable(scope, static_cast<int>(reg - scope.registers().data())), Role::object};
  if (const Binding* global = find_named(scope.file.globals, name)) return global->term;
  if (const NamedConstant* known = find_named(named_constants, name)) return Term{constant(known->value)};
  return std::nullopt;
}

Term parse_name(CScope& scope, const Token& name) {
  Scanner& in = scope.in;
  if (std::optional<Term> term = term_named(scope, name.text)) return std::move(*term);
  if (const auto order = parse_order_named(in, name)) return {constant(*order)};
  // herd7 needs no declaration.
  if (in.at("=") && !scope.function().helper) {
    const int reg = register_index(scope.file.draft, scope.thread, name);
    scope.file.draft.typed.emplace(scope.thread, reg);
    return {variable(scope, reg), Role::object};
  }
  if (scope.file.language.mixes_pointers_and_numbers && find_named(scope.test().locations, name.text))
    return {address(scope.test(), location_index(scope.file.draft, name))};
  if (in.at(":") || has(std::array<std::string_view, 3>{"new", "delete", "sizeof"}, name.text))
    in.refuse(name, fmt::format("'{}{}'", name.text, in.at(":") ? "::" : ""));
  in.fail(name, fmt::format("'{}' is neither a variable nor a parameter of P{}", name.text, scope.thread));
}

Term parse_call(CScope& scope, const Token& name) {
  count_operator(scope);
  if (const Helper* helper = find_named(scope.file.helpers, name.text)) return parse_helper_call(scope, *helper, name);
  if (std::optional<Term> term = scope.file.language.parse_call(scope, name)) return std::move(*term);
  // The nearest name would be another operation, so none is suggested.
  scope.in.refuse(name, fmt::format("the function '{}'{}", name.text,
                                    name.text == "assert" ? "; put what must hold in the final condition" : ""));
}

IntType parse_cast_type(CScope& scope, std::string_view closer) {
  const std::optional<DeclaredType> declared = parse_type(scope.in);
  if (!declared) scope.in.fail_expected("a type");
  const IntType type = parse_stars(scope.in, *declared).type;
  scope.in.expect(closer);
  return type;
}

Term cast(CScope& scope, const Token& start, Term operand, IntType type) {
  if (type.bits > 0) return {make_cast(value_of(scope, start, std::move(operand), type), type)};
  if (operand.role != Role::nothing)
    add_statement(scope, {.kind = Statement::Kind::evaluate, .expr = std::move(operand.expr)});
  return {.role = Role::nothing};
}

Term parse_primary(CScope& scope) {
  Scanner& in = scope.in;
  if (in.peek().kind == Token::Kind::number) return {parse_constant(in)};
  if (in.accept("(")) {
    Term inner = parse_term(scope);
    if (in.at(",")) in.refuse(in.peek(), "the comma operator inside an expression");
    in.expect(")");
    return inner;
  }
  if (in.at("[")) in.refuse(in.peek(), "lambdas");
  Token name = in.expect_word("an expression");
  if (name.text == "this_thread" && in.accept(":") && in.accept(":")) name = in.expect_word("a function");
  if (name.text.ends_with("_cast") && in.accept("<")) {
    const IntType type = parse_cast_type(scope, ">");
    const Token start = in.peek();
    const Scanner::Nesting nesting(in);
    return cast(scope, start, parse_primary(scope), type);
  }
  return in.at("(") ? parse_call(scope, name) : parse_name(scope, name);
}

Term dereference(CScope& scope, const Token& start, Expr pointer) {
  Expr target = target_of(scope, start, std::move(pointer));
  const bool is_atomic = target.kind == Kind::place && scope.std_atomics.contains(target.index);
  return object_at(std::move(target), is_atomic);
}

// Whether the expression that began here and ends now is a whole statement.
bool is_unused(const CScope& scope, const Token& start) {
  return start.offset == scope.unused_from && (scope.in.at(";") || scope.in.at(")") || scope.in.at(","));
}

Term change_atomic(CScope& scope, const Token& start, Expr place, Operator op, Expr operand, bool gives_old) {
  if (op > Operator::subtract && op != Operator::bit_and && op != Operator::bit_or && op != Operator::bit_xor)
    scope.in.refuse(start, fmt::format("{}= on an atomic", spelling(op)));
  const bool gives_new = !gives_old && !is_unused(scope, start);
  if (gives_new) operand = pinned(scope, std::move(operand));
  const Expr update = make_access(Kind::update, Order::seq_cst, {std::move(place), operand}, op);
  return {gives_new ? make_cast(make_operation(op, {update, operand}), update.type) : update};
}

// `op` is Operator::replace for a plain assignment.
Term change(CScope& scope, const Token& start, Term object, Operator op, Expr operand, bool gives_old = false) {
  if (object.role != Role::object && object.role != Role::atomic_object)
    scope.in.fail(start, "expected a variable or *location to assign to");
  const bool is_compound = op != Operator::replace;
  Expr& current = object.expr;
  if (is_compound && object.role == Role::atomic_object)
    return change_atomic(scope, start, current.args[0], op, std::move(operand), gives_old);
  const bool is_used = !is_unused(scope, start);
  if (is_compound && current.is_access()) current.args[0] = pinned(scope, std::move(current.args[0]));
  const Expr old = gives_old && is_used ? hoisted(scope, current) : current;
  Expr value = is_compound ? make_operation(op, {old, std::move(operand)}) : std::move(operand);
  if (!current.is_access()) {
    assign(scope, current, std::move(value));
    value = current;
  } else {
    if (is_used && !gives_old) value = hoisted(scope, make_cast(std::move(value), current.type));
    add_statement(scope, {.kind = Statement::Kind::evaluate,
                          .expr = make_access(Kind::store, current.order, {current.args[0], value})});
  }
  return {gives_old ? old : value, is_used ? Role::value : Role::nothing};
}

Operator step_of(const Token& sign) { return sign.text == "++" ? Operator::add : Operator::subtract; }

Term parse_member(CScope& scope, const Token& start, Term term) {
  Scanner& in = scope.in;
  const bool through_pointer = in.take().text == "->";
  const Token name = in.expect_word("a member function");
  if (!in.at("("))
    in.refuse(name, fmt::format("members of a struct, such as '{}'; give each a location of its own", name.text));
  if (!through_pointer && (term.role == Role::value || term.role == Role::nothing))
    in.fail(start, "expected an atomic before the '.'; through a pointer, write '->'");
  Expr place = target_of(
      scope, start, through_pointer ? value_of(scope, start, std::move(term)) : pointer_to_object(scope, start, term));
  if (place.kind != Kind::place)
    in.refuse(start, "an atomic that is a variable of one thread; declare it in the initial state");
  return parse_member_call(scope, name, std::move(place));
}

Term parse_postfix(CScope& scope) {
  Scanner& in = scope.in;
  const Token start = in.peek();
  Unsequenced operands(scope);
  Term term = parse_primary(scope);
  while (in.at("[") || in.at("++") || in.at("--") || in.at("->") || in.at(".")) {
    count_operator(scope);
    if (in.accept("[")) {
      Expr pointer = value_of(scope, start, std::move(term));
      operands.add(pointer);
      Expr subscript = parse_expression(scope);
      operands.add(subscript);
      in.expect("]");
      term = dereference(scope, start, make_operation(Operator::add, {std::move(pointer), std::move(subscript)}));
    } else if (in.at("->") || in.at(".")) {
      term = parse_member(scope, start, std::move(term));
    } else if (term.expr.kind == Kind::address) {
      in.refuse(in.peek(), "*p++ on a parameter, which moves the pointer; write (*p)++");
    } else {
      const Operator op = step_of(in.take());
      term = change(scope, start, std::move(term), op, constant(1), true);
    }
  }
  return term;
}

bool at_cast(const Scanner& in) {
  if (!in.at("(")) return false;
  Scanner ahead = in;
  ahead.take();
  return at_type(ahead);
}

Term parse_unary(CScope& scope) {
  Scanner& in = scope.in;
  const Scanner::Nesting nesting(in);
  const Token start = in.peek();
  const auto operand = [&] {
    const Token first = in.peek();
    return value_of(scope, first, parse_unary(scope));
  };
  for (const Operator op : {Operator::logical_not, Operator::negate, Operator::bit_not})
    if (in.accept(spelling(op))) return {make_operation(op, {operand()})};
  if (in.accept("+")) return {operand()};
  if (in.accept("*")) return dereference(scope, start, operand());
  if (in.accept("&")) return {pointer_to_object(scope, start, parse_unary(scope))};
  if (in.accept("++") || in.accept("--")) return change(scope, start, parse_unary(scope), step_of(start), constant(1));
  if (!at_cast(in)) return parse_postfix(scope);
  in.take();
  const IntType type = parse_cast_type(scope, ")");
  const Token first = in.peek();
  return cast(scope, first, parse_unary(scope), type);
}

std::optional<Operator> operator_spelled(std::string_view text, Operator last) {
  if (text.empty() || text.size() > 2) return std::nullopt;
  for (int i = 0; i <= static_cast<int>(last); ++i)
    if (text == spelling(static_cast<Operator>(i))) return static_cast<Operator>(i);
  return std::nullopt;
}

// The right side of && or || has become statements, which may run only if the left side does not decide.
Expr short_circuit(CScope& scope, Operator op, Expr left, Block before_right, Expr right) {
  Expr result = hoisted(scope, make_cast(std::move(left), bool_type));
  before_right.push_back(
      {.kind = Statement::Kind::assign, .line = scope.line, .expr = std::move(right), .target = result.index});
  add_statement(scope, {.kind = Statement::Kind::branch,
                        .expr = op == Operator::logical_and ? result : make_operation(Operator::logical_not, {result}),
                        .body = std::move(before_right)});
  return result;
}

Term parse_binary(CScope& scope, int weakest) {
  Scanner& in = scope.in;
  const Token start = in.peek();
  Unsequenced operands(scope);
  Term term = parse_unary(scope);
  for (bool is_first = true;; is_first = false) {
    const auto op = operator_spelled(in.peek().text, Operator::logical_or);
    if (!op || precedence(*op) < weakest) return term;
    count_operator(scope);
    in.take();
    Expr left = value_of(scope, start, std::move(term));
    Expr right;
    const auto parse_right = [&] {
      const Token first = in.peek();
      right = value_of(scope, first, parse_binary(scope, precedence(*op) + 1));
    };
    if (*op != Operator::logical_and && *op != Operator::logical_or) {
      if (is_first) operands.add(left);
      parse_right();
      operands.add(right);
    } else if (Block before_right = collect(scope, parse_right); !before_right.empty()) {
      term = {short_circuit(scope, *op, std::move(left), std::move(before_right), std::move(right))};
      continue;
    }
    // In a thread, a location's name is its address, and that is never what such a test means.
    if (left.kind == Kind::address && right.kind == Kind::constant && yields_truth_value(*op) &&
        !scope.function().helper)
      value_of(scope, start, {left}, int_type);
    term = {make_operation(*op, {std::move(left), std::move(right)})};
  }
}

Term parse_choice(CScope& scope, Expr condition) {
  count_operator(scope);
  std::array<Expr, 2> values;
  Statement branch{.kind = Statement::Kind::branch, .expr = std::move(condition)};
  branch.body = collect(scope, [&] { values[0] = parse_expression(scope); });
  scope.in.expect(":");
  branch.other = collect(scope, [&] { values[1] = parse_expression(scope); });
  const Expr* pointer = find_first(values, [](const Expr& value) { return value.type.is_pointer(); });
  Expr result = new_variable(scope, pointer ? pointer->type : common_type(values[0].type, values[1].type));
  for (const auto& [block, value] : {std::pair(&branch.body, &values[0]), std::pair(&branch.other, &values[1])})
    block->push_back(
        {.kind = Statement::Kind::assign, .line = scope.line, .expr = std::move(*value), .target = result.index});
  add_statement(scope, std::move(branch));
  return {std::move(result)};
}

}  // namespace

Term parse_term(CScope& scope) {
  Scanner& in = scope.in;
  const Token start = in.peek();
  Unsequenced operands(scope);
  Term left = parse_binary(scope, 1);
  const std::string_view sign = in.peek().text;
  if (sign != "?" && !sign.ends_with('=')) return left;
  const Scanner::Nesting nesting(in);
  if (in.accept("?")) return parse_choice(scope, value_of(scope, start, std::move(left)));
  const auto op =
      sign == "=" ? Operator::replace : operator_spelled(sign.substr(0, sign.size() - 1), Operator::shift_right);
  if (!op) return left;
  in.take();
  operands.add(left.expr.is_access() ? left.expr.args[0] : left.expr);
  Expr right = parse_expression(scope, left.expr.type);
  operands.add(right);
  return change(scope, start, std::move(left), *op, std::move(right));
}

Expr parse_expression(CScope& scope, IntType wanted) {
  const Token start = scope.in.peek();
  return value_of(scope, start, parse_term(scope), wanted);
}

Expr parse_pointer_argument(CScope& scope) {
  const Token start = scope.in.peek();
  Expr pointer = parse_expression(scope);
  if (pointer.kind == Kind::load && pointer.order == Order::plain && !pointer.type.is_pointer() &&
      !scope.file.language.mixes_pointers_and_numbers)
    scope.in.fail(
        start, fmt::format("expected a pointer: write &{}{}", start.text, pointer.args[0].args.empty() ? "" : "[...]"));
  Expr place = target_of(scope, start, std::move(pointer));
  if (place.kind != Kind::place)
    scope.in.refuse(start, "an atomic that is a variable of one thread; declare it in the initial state");
  return place;
}

}  // namespace fenceline::language
