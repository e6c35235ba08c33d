#include "dialects/c/parse_expression.hpp"

#include <fmt/format.h>

#include "dialects/c/calls.hpp"
#include "support/lookup.hpp"
#include "syntax/limits.hpp"

namespace fenceline {
namespace {

using Kind = Expr::Kind;

// A long chain such as 1+1+1+... nests to the left without any recursion in the parser.
void count_operator(CScope& scope) {
  if (++scope.operators > limits::nesting)
    scope.draft.in.fail(scope.draft.in.peek(),
                        fmt::format("this expression has more than the limit of {} operators", limits::nesting));
}

Expr parse_binary(CScope& scope, int weakest);

Expr parse_local(CScope& scope) {
  Scanner& in = scope.draft.in;
  const Token name = in.expect_word("a variable");
  const auto& registers = scope.draft.program.threads[scope.thread].registers;
  const Register* reg = find_named(registers, name.text);
  if (!reg) in.fail(name, fmt::format("'{}' is neither a variable nor a parameter of P{}", name.text, scope.thread));
  return {.kind = Kind::local, .type = reg->type, .index = static_cast<int>(reg - registers.data())};
}

// A parameter's name and its subscript: "x" or "a[i]". After "*x", a '+' is an ordinary sum.
Expr parse_place(CScope& scope, bool stands_alone) {
  Scanner& in = scope.draft.in;
  const Scanner::Nesting nesting(in);
  if (in.accept("(")) {
    Expr inner = parse_place(scope, true);
    in.expect(")");
    return inner;
  }
  if (in.at("*")) in.refuse(in.peek(), "pointers kept in memory");
  const bool address_taken = in.accept("&");
  const Token name = in.expect_word("a location");
  const auto index = parameter_named(scope, name.text);
  if (!index)
    in.fail(name, fmt::format("'{}' is not a parameter of P{}; a thread reaches memory only through its parameters",
                              name.text, scope.thread));
  const Location& location = scope.draft.program.locations[*index];
  Expr place{.kind = Kind::place, .type = location.type, .index = *index};
  if (address_taken && !in.at("["))
    in.fail(name, fmt::format("'{}' is a pointer already; leave out the '&'", name.text));
  if (in.accept("[")) {
    place.args.push_back(parse_expression(scope));
    in.expect("]");
  } else if (stands_alone && in.at("+")) {
    in.refuse(in.peek(),
              fmt::format("pointer arithmetic, which herd7 and C read differently; write &{}[...]", name.text));
  } else if (location.is_array) {
    place.args.emplace_back();
  }
  return place;
}

// The first argument of a call. "a[i]" without '&' would be a value, not a place.
Expr parse_pointer(CScope& scope) {
  Scanner& in = scope.draft.in;
  if (in.peek().kind == Token::Kind::word && in.peek_second().text == "[")
    in.fail(in.peek(), fmt::format("expected a pointer: write &{}[...]", in.peek().text));
  return parse_place(scope, true);
}

Expr parse_expected(CScope& scope, IntType type) {
  Scanner& in = scope.draft.in;
  const Token start = in.peek();
  const bool is_local = in.at("&") && !parameter_named(scope, in.peek_second().text);
  if (is_local) in.take();
  Expr expected = is_local ? parse_local(scope) : parse_pointer(scope);
  if (expected.type.bits != type.bits)
    in.refuse(start, "mixed sizes: the expected value is not as wide as the location");
  return expected;
}

Order parse_order_argument(Scanner& in, Order (*legal_part)(Order), std::string_view access) {
  in.expect(",");
  const Token start = in.peek();
  const Order order = parse_memory_order(in);
  if (legal_part && legal_part(order) != order)
    in.refuse(start, fmt::format("{} with memory_order_{}, which C does not allow", access, name_of(order)));
  return order;
}

[[noreturn]] void refuse_function(const Scanner& in, const Token& name) {
  const std::string_view text = name.text;
  for (const std::string_view sign : {"_ONCE", "smp_", "rcu", "spin_", "xchg", "_return", "atomic_read", "atomic_set",
                                      "atomic_inc", "atomic_dec", "atomic_add", "atomic_sub"})
    if (contains(text, sign))
      in.refuse(name, fmt::format("the Linux-kernel macro '{}'; use C11's atomic_* calls", text));
  Strings known{"atomic_thread_fence", "atomic_signal_fence"};
  for (const CCall& call : c_calls) {
    known.emplace_back(call.name);
    known.push_back(fmt::format("{}_explicit", call.name));
  }
  if (has(known, text)) in.fail(name, "a fence is a statement of its own");
  in.fail(name, unknown_word("function", text, known));
}

Expr parse_call(CScope& scope) {
  Scanner& in = scope.draft.in;
  const Token name = in.take();
  const bool is_explicit = name.text.ends_with("_explicit");
  const CCall* call = find_named(c_calls, name.text.substr(0, name.text.size() - (is_explicit ? 9 : 0)));
  if (!call) refuse_function(in, name);
  Expr access{
      .kind = call->kind, .op = call->op, .order = Order::seq_cst, .failure_order = Order::seq_cst, .weak = call->weak};
  in.expect("(");
  access.args.push_back(parse_pointer(scope));
  access.type = access.args[0].type;
  if (access.type.bits == 1 && access.op != Operator::replace) in.refuse(name, "arithmetic on an atomic bool");
  if (call->kind == Kind::compare_exchange) {
    in.expect(",");
    access.args.push_back(parse_expected(scope, access.type));
    access.type = int_type;
  }
  if (call->kind != Kind::load) {
    in.expect(",");
    access.args.push_back(parse_expression(scope));
  }
  if (is_explicit) {
    switch (call->kind) {
      case Kind::load: access.order = parse_order_argument(in, read_part, "a load"); break;
      case Kind::store: access.order = parse_order_argument(in, write_part, "a store"); break;
      default: access.order = parse_order_argument(in, nullptr, "");
    }
    if (call->kind == Kind::compare_exchange)
      access.failure_order = parse_order_argument(in, read_part, "a failing compare-exchange");
  }
  in.expect(")");
  return access;
}

Expr parse_constant(Scanner& in) {
  const std::string text = lower_case(in.peek().text);
  const Value value = in.expect_number();
  const bool is_unsigned = contains(text, "u");
  IntType type{32, !is_unsigned};
  if (text.starts_with('0') && wrap(value, type) != value) type.is_signed = false;  // as C does for hex and octal
  if (wrap(value, type) != value || contains(text, "l")) type = {64, !is_unsigned && value >= 0};
  return {.type = type, .value = value};
}

Expr plain_load(Expr place) {
  Expr load{.kind = Kind::load, .type = place.type};
  load.args.push_back(std::move(place));
  return load;
}

Expr parse_primary(CScope& scope) {
  Scanner& in = scope.draft.in;
  const Token start = in.peek();
  if (start.kind == Token::Kind::number) return parse_constant(in);
  if (in.accept("true") || in.accept("false")) return {.value = start.text == "true"};
  if (in.accept("*")) return plain_load(parse_place(scope, false));
  if (in.accept("(")) {
    if (is_type_word(in.peek().text)) in.refuse(start, "casts");
    Expr inner = parse_expression(scope);
    in.expect(")");
    return inner;
  }
  if (start.kind != Token::Kind::word) in.fail_expected("an expression");
  const std::string_view after = in.peek_second().text;
  if (after == "(") return parse_call(scope);
  if (!parameter_named(scope, start.text)) return parse_local(scope);
  if (after != "[")
    in.refuse(start, fmt::format("the pointer '{0}' as a value; for what it points to, write *{0}", start.text));
  return plain_load(parse_place(scope, false));
}

void require_value(const Scanner& in, const Token& start, const Expr& expr) {
  if (expr.kind == Kind::store) in.fail(start, "a store has no value");
}

std::optional<Operator> binary_operator(const Token& token) {
  for (int i = 0; i <= static_cast<int>(Operator::logical_or); ++i)
    if (token.text == spelling(static_cast<Operator>(i))) return static_cast<Operator>(i);
  return std::nullopt;
}

Expr parse_binary(CScope& scope, int weakest) {
  Scanner& in = scope.draft.in;
  const Token start = in.peek();
  Expr left = parse_unary(scope);
  require_value(in, start, left);
  for (auto op = binary_operator(in.peek()); op && precedence(*op) >= weakest; op = binary_operator(in.peek())) {
    count_operator(scope);
    in.take();
    left = make_operation(*op, {std::move(left), parse_binary(scope, precedence(*op) + 1)});
  }
  if (in.at("?")) in.refuse(in.peek(), "the ?: operator; use if and else");
  return left;
}

}  // namespace

std::optional<int> parameter_named(const CScope& scope, std::string_view name) {
  const Program& program = scope.draft.program;
  for (const Parameter& parameter : program.threads[scope.thread].parameters)
    if (program.locations[parameter.location].name == name) return parameter.location;
  return std::nullopt;
}

Expr make_operation(Operator op, std::vector<Expr> args) {
  Expr operation{.kind = Kind::operation, .op = op, .args = std::move(args)};
  operation.type = yields_truth_value(op) ? int_type : operating_type(operation);
  return operation;
}

Order parse_memory_order(Scanner& in) {
  const Token word = in.expect_word("a memory order");
  Strings known;
  for (const Order order : {Order::relaxed, Order::acquire, Order::release, Order::acq_rel, Order::seq_cst}) {
    if (word.text.starts_with("memory_order_") && word.text.substr(13) == name_of(order)) return order;
    known.push_back(std::string("memory_order_").append(name_of(order)));
  }
  if (word.text == "memory_order_consume")
    in.refuse(word, "memory_order_consume; compilers treat it as memory_order_acquire");
  in.fail(word, unknown_word("memory order", word.text, known));
}

Expr parse_unary(CScope& scope) {
  Scanner& in = scope.draft.in;
  const Scanner::Nesting nesting(in);
  for (const Operator op : {Operator::logical_not, Operator::negate, Operator::bit_not}) {
    const Token start = in.peek();
    if (!in.accept(spelling(op))) continue;
    Expr operand = parse_unary(scope);
    require_value(in, start, operand);
    return make_operation(op, {std::move(operand)});
  }
  return parse_primary(scope);
}

Expr parse_expression(CScope& scope) { return parse_binary(scope, 1); }

}  // namespace fenceline
