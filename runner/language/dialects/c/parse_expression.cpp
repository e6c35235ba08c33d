// C expressions.
#include <fmt/format.h>

#include "base/support/lookup.hpp"
#include "language/dialects/c/calls.hpp"
#include "language/dialects/c/parser.hpp"
#include "language/syntax/limits.hpp"

namespace fenceline::language {

namespace {

struct NamedConstant {
  std::string_view name;
  Value value;
  IntType type = int_type;
};

// The orders have GCC's numbers, so that a helper can take one as an argument.
constexpr std::array<NamedConstant, 6> orders{
    {{"relaxed", 0}, {"consume", 1}, {"acquire", 2}, {"release", 3}, {"acq_rel", 4}, {"seq_cst", 5}}};
constexpr IntType void_pointer{64, true, 1};
constexpr std::array<NamedConstant, 8> named_constants{{{"false", 0, bool_type},
                                                        {"true", 1, bool_type},
                                                        {"NULL", 0, void_pointer},
                                                        {"nullptr", 0, void_pointer},
                                                        {"thrd_success", 0},
                                                        {"thrd_busy", 1},
                                                        {"ATOMIC_FLAG_INIT", 0},
                                                        {"PTHREAD_MUTEX_INITIALIZER", 0}}};

Node parse_unary(CParser& parser);

// The node's text runs from `first` to the token that was taken last.
Node ending_here(const CParser& parser, const Token& first, Node node) {
  node.first = first;
  node.end = parser.in.last_end();
  return node;
}

Node number_node(const Token& token, Value value, IntType type) {
  return {.type = {type}, .first = token, .end = token.offset + token.text.size(), .token = token, .value = value};
}

// A long chain such as 1+1+1+... nests to the left without any recursion in the parser.
void count_operator(CParser& parser) {
  if (++parser.operators > limits::nesting)
    parser.in.fail(parser.in.peek(),
                   fmt::format("this expression has more than the limit of {} operators", limits::nesting));
}

// It has the first type that holds it. A decimal number is unsigned only if it says so.
Node parse_literal(Scanner& in) {
  const Token token = in.peek();
  const std::string text = lower_case(token.text);
  const Value value = in.expect_number();
  const bool may_be_signed = !contains(text, "u");
  const bool may_be_unsigned = !may_be_signed || text.starts_with('0');
  for (const IntType type : {int_type, IntType{32, false}, long_type, IntType{64, false}}) {
    const bool holds = value >= 0 ? wrap(value, type) == value : type == IntType{64, false};
    if (holds && (type.is_signed ? may_be_signed : may_be_unsigned) && (type.bits == 64 || !contains(text, "l")))
      return number_node(token, value, type);
  }
  in.fail(token, "this number is too large for a signed type; put a u after it");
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

Node parse_name(CParser& parser, const Token& name) {
  Scanner& in = parser.in;
  if (Variable* variable = look_up(parser, name)) return variable_node(*variable, name);
  if (const NamedConstant* known = find_named(named_constants, name.text))
    return number_node(name, known->value, known->type);
  if (const auto order = parse_order_named(in, name)) return number_node(name, *order, int_type);
  const bool is_qualified = in.at(":") && in.peek_second().text == ":";
  if (is_qualified || has(std::array<std::string_view, 3>{"new", "delete", "sizeof"}, name.text))
    in.refuse(name, fmt::format("'{}{}'", name.text, is_qualified ? "::" : ""));
  if (!parser.function) in.fail(name, fmt::format("'{}' has not been declared", name.text));
  in.fail(name, fmt::format("'{}' is neither a variable nor a parameter of {}", name.text, parser.function->name.text));
}

std::vector<Node> parse_arguments(CParser& parser, std::vector<Node> args = {}) {
  parser.in.expect("(");
  if (parser.in.accept(")")) return args;
  do {
    args.push_back(parse_expression(parser));
  } while (parser.in.accept(","));
  parser.in.expect(")");
  return args;
}

Node parse_brackets(CParser& parser) {
  parser.in.expect("(");
  Node inner = parse_expression(parser);
  if (parser.in.at(",")) parser.in.refuse(parser.in.peek(), "the comma operator inside an expression");
  parser.in.expect(")");
  return inner;
}

Node parse_call(CParser& parser, const Token& name) {
  count_operator(parser);
  if (name.text == "ATOMIC_INIT" || name.text == "ATOMIC_VAR_INIT") return parse_brackets(parser);
  if (Function* helper =
          find_first(parser.file.helpers, [&](const Function& known) { return known.name.text == name.text; }))
    return helper_call_node(parser, name, *helper, parse_arguments(parser));
  if (std::optional<Signature> signature = parser.file.language.signature_of(parser.in, name))
    return primitive_call_node(parser, name, std::move(*signature), parse_arguments(parser));
  // The nearest name would be another operation, so none is suggested.
  parser.in.refuse(name, fmt::format("the function '{}'{}", name.text,
                                     name.text == "assert" ? "; put what must hold in the final condition" : ""));
}

CType parse_cast_type(Scanner& in, std::string_view closer) {
  const std::optional<DeclaredType> declared = parse_type(in);
  if (!declared || declared->is_auto) in.fail_expected("a type");
  const CType type = type_of(parse_stars(in, *declared));
  in.expect(closer);
  return type;
}

Node parse_primary(CParser& parser) {
  Scanner& in = parser.in;
  if (in.peek().kind == Token::Kind::number) return parse_literal(in);
  if (in.at("(")) return parse_brackets(parser);
  if (in.at("[")) in.refuse(in.peek(), "lambdas");
  Token name = in.expect_word("an expression");
  if (name.text == "this_thread" && in.accept(":") && in.accept(":")) name = in.expect_word("a function");
  if ((name.text == "static_cast" || name.text == "reinterpret_cast" || name.text == "const_cast") && in.accept("<")) {
    const CType type = parse_cast_type(in, ">");
    return cast_node(parser, type, parse_brackets(parser));
  }
  return in.at("(") ? parse_call(parser, name) : parse_name(parser, name);
}

Node stepped(const CParser& parser, const Token& sign, Node object) {
  const Operator op = sign.text == "++" ? Operator::add : Operator::subtract;
  return assignment_node(parser, sign, op, std::move(object), number_node(sign, 1, int_type));
}

Node parse_member_call(CParser& parser, Node object) {
  Scanner& in = parser.in;
  const Token sign = in.take();
  const Token name = in.expect_word("a member function");
  if (!in.at("("))
    in.refuse(name, fmt::format("members of a struct, such as '{}'; give each a location of its own", name.text));
  if (sign.text == "." && !object.is_object)
    in.fail(object.first, "expected an atomic before the '.'; through a pointer, write '->'");
  std::optional<Signature> signature = member_signature(name.text);
  if (!signature || parser.file.language.mixes_pointers_and_numbers)
    in.refuse(name, fmt::format("the member function '{}'", name.text));
  std::vector<Node> args;
  args.push_back(sign.text == "." ? address_node(parser, sign, std::move(object)) : std::move(object));
  Node call = primitive_call_node(parser, name, std::move(*signature), parse_arguments(parser, std::move(args)));
  call.is_member = true;
  return call;
}

Node binary_node(const CParser& parser, const Token& sign, Operator op, Node left, Node right) {
  std::vector<Node> args;
  args.push_back(std::move(left));
  args.push_back(std::move(right));
  return operation_node(parser, sign, op, std::move(args));
}

Node parse_suffix(CParser& parser, Node operand) {
  Scanner& in = parser.in;
  count_operator(parser);
  if (in.at("->") || in.at(".")) return parse_member_call(parser, std::move(operand));
  const Token sign = in.take();
  if (sign.text == "[") {
    Node sum = binary_node(parser, sign, Operator::add, std::move(operand), parse_expression(parser));
    in.expect("]");
    return dereference_node(parser, sign, std::move(sum));
  }
  if (operand.variable && operand.variable->kind == Variable::Kind::address)
    in.refuse(sign, "*p++ on a parameter, which moves the pointer; write (*p)++");
  Node step = stepped(parser, sign, std::move(operand));
  step.gives_old_value = true;
  return step;
}

Node parse_postfix(CParser& parser) {
  Scanner& in = parser.in;
  const Token start = in.peek();
  Node node = ending_here(parser, start, parse_primary(parser));
  while (in.at("[") || in.at("++") || in.at("--") || in.at("->") || in.at("."))
    node = ending_here(parser, start, parse_suffix(parser, std::move(node)));
  return node;
}

bool at_cast(const Scanner& in) {
  if (!in.at("(")) return false;
  Scanner ahead = in;
  ahead.take();
  return at_type(ahead);
}

Node parse_prefixed(CParser& parser) {
  Scanner& in = parser.in;
  const Token sign = in.peek();
  for (const Operator op : {Operator::logical_not, Operator::negate, Operator::bit_not})
    if (in.accept(spelling(op))) return operation_node(parser, sign, op, {parse_unary(parser)});
  if (in.accept("*")) return dereference_node(parser, sign, parse_unary(parser));
  if (in.accept("&")) return address_node(parser, sign, parse_unary(parser));
  if (in.accept("++") || in.accept("--")) return stepped(parser, sign, parse_unary(parser));
  if (in.accept("+")) {
    Node operand = parse_unary(parser);
    const CType promoted = operand.type.value.bits < 32 ? CType{int_type} : operand.type;
    return cast_node(parser, promoted, std::move(operand));
  }
  if (!at_cast(in)) return parse_postfix(parser);
  in.take();
  const CType type = parse_cast_type(in, ")");
  return cast_node(parser, type, parse_unary(parser));
}

Node parse_unary(CParser& parser) {
  const Scanner::Nesting nesting(parser.in);
  const Token start = parser.in.peek();
  return ending_here(parser, start, parse_prefixed(parser));
}

std::optional<Operator> operator_spelled(std::string_view text, Operator last) {
  if (text.empty() || text.size() > 2) return std::nullopt;
  for (int i = 0; i <= static_cast<int>(last); ++i)
    if (text == spelling(static_cast<Operator>(i))) return static_cast<Operator>(i);
  return std::nullopt;
}

Node parse_binary(CParser& parser, int weakest) {
  Node left = parse_unary(parser);
  for (;;) {
    const auto op = operator_spelled(parser.in.peek().text, Operator::logical_or);
    if (!op || precedence(*op) < weakest) return left;
    count_operator(parser);
    const Token sign = parser.in.take();
    left = binary_node(parser, sign, *op, std::move(left), parse_binary(parser, precedence(*op) + 1));
  }
}

Node parse_choice(CParser& parser, Node condition) {
  count_operator(parser);
  std::vector<Node> args;
  args.push_back(std::move(condition));
  args.push_back(parse_expression(parser));
  parser.in.expect(":");
  args.push_back(parse_expression(parser));
  return choice_node(parser, std::move(args));
}

}  // namespace

Node parse_expression(CParser& parser) {
  Scanner& in = parser.in;
  Node left = parse_binary(parser, 1);
  const Token sign = in.peek();
  if (sign.text != "?" && !sign.text.ends_with('=')) return left;
  const Scanner::Nesting nesting(in);
  if (in.accept("?")) return parse_choice(parser, std::move(left));
  const auto op = sign.text == "=" ? Operator::replace
                                   : operator_spelled(sign.text.substr(0, sign.text.size() - 1), Operator::shift_right);
  if (!op) return left;
  in.take();
  return assignment_node(parser, sign, *op, std::move(left), parse_expression(parser));
}

Node parse_value_for(CParser& parser, IntType type) {
  Node node = parse_expression(parser);
  require_value(parser, node, type);
  return node;
}

}  // namespace fenceline::language
