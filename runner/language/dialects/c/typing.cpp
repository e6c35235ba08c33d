// The types of C's expressions.
#include <fmt/format.h>

#include "base/support/lookup.hpp"
#include "language/dialects/c/parser.hpp"

namespace fenceline::language {

namespace {

bool is_lax(const CParser& parser) { return parser.file.language.mixes_pointers_and_numbers; }

// Its text runs from its first operand to its last, until the parser knows better.
Node node_over(Node::Kind kind, CType type, const Token& token, std::vector<Node> args) {
  return {.kind = kind,
          .type = type,
          .first = args.empty() ? token : args.front().first,
          .end = args.empty() ? 0 : args.back().end,
          .token = token,
          .args = std::move(args)};
}

std::vector<Node> only(Node node) {
  std::vector<Node> nodes;
  nodes.push_back(std::move(node));
  return nodes;
}

// What is read from an atomic is an ordinary value.
CType as_value(CType type) { return {type.value, type.atomic_levels & ~std::uint64_t{1}}; }

void note_change(const Node& object) {
  if (object.kind == Node::Kind::variable) object.variable->is_changed = true;
}

void require_changeable(const CParser& parser, const Node& object, std::string_view otherwise) {
  if (!object.is_object) parser.in.fail(object.first, otherwise);
  note_change(object);
}

void require_pointer(const CParser& parser, const Node& pointer) {
  require_value(parser, pointer);
  if (!is_lax(parser) && (!pointer.type.is_pointer() || pointee(pointer.type).is_void()))
    parser.in.fail(pointer.first, "expected a pointer to a location here, and this is not one");
}

// The type of the location that a primitive works on.
CType checked_content(const CParser& parser, const Token& name, char letter, const Node& arg) {
  if (letter == 'l') {
    require_changeable(parser, arg, fmt::format("{} needs a location, such as *x", name.text));
    return arg.type;
  }
  const bool is_memory =
      arg.is_object && (arg.kind == Node::Kind::dereference || arg.variable->kind != Variable::Kind::local);
  if (is_memory && !arg.type.is_pointer() && !is_lax(parser))
    parser.in.fail(arg.first, fmt::format("expected a pointer: write &{}{}", arg.first.text,
                                          arg.token.text == "[" ? "[...]" : ""));
  require_pointer(parser, arg);
  return pointee(arg.type);
}

void check_operand(const CParser& parser, char letter, const Node& arg, const CType& content) {
  if (letter == 'r') require_changeable(parser, arg, "expected a variable or a location for the expected value");
  if (letter == 'e') require_pointer(parser, arg);
  if (letter != 'r' && letter != 'e') return require_value(parser, arg, letter == 'v' ? content.value : long_type);
  if ((letter == 'e' ? pointee(arg.type) : arg.type).value.bits != content.value.bits)
    parser.in.refuse(arg.first, "mixed sizes: the expected value is not as wide as the location");
}

void require_count(const CParser& parser, const Token& name, int given, int least, int most) {
  if (given >= least && given <= most) return;
  parser.in.fail(name, fmt::format("'{}' is called with too {} arguments", name.text, given < least ? "few" : "many"));
}

}  // namespace

void require_value(const CParser& parser, const Node& node, IntType type) {
  if (node.type.is_void()) parser.in.fail(node.first, "this has no value");
  if (node.type.is_pointer() && node.kind != Node::Kind::number && type.bits > 1 && type.bits < 64 && !is_lax(parser))
    parser.in.fail(node.first,
                   fmt::format("this is a pointer, which does not fit in {} bits; for what it points to, write *{}",
                               type.bits, node.first.kind == Token::Kind::word ? node.first.text : "(...)"));
}

const Variable* base_of(const Node& pointer) {
  if (pointer.kind == Node::Kind::operation && pointer.type.is_pointer()) return base_of(pointer.args[0]);
  return pointer.variable;
}

Node variable_node(Variable& variable, const Token& name) {
  Node node = node_over(Node::Kind::variable, variable.type, name, {});
  node.variable = &variable;
  node.is_object = variable.kind != Variable::Kind::address && variable.kind != Variable::Kind::constant;
  return node;
}

Node operation_node(const CParser& parser, const Token& sign, Operator op, std::vector<Node> args) {
  for (const Node& arg : args) require_value(parser, arg);
  // In a thread, a location's name is its address, and to compare that with a number is never what a test means.
  const Variable* left = args.front().variable;
  if (left && left->kind == Variable::Kind::address && args.back().kind == Node::Kind::number &&
      !args.back().type.is_pointer() && yields_truth_value(op) && parser.thread >= 0)
    require_value(parser, args.front(), int_type);

  Node node = node_over(Node::Kind::operation, {}, sign, std::move(args));
  node.op = op;
  if (op == Operator::add && node.args[1].type.is_pointer()) std::swap(node.args[0], node.args[1]);
  node.type.value =
      yields_truth_value(op) ? bool_type : result_type(op, node.args.front().type.value, node.args.back().type.value);
  if (node.type.is_pointer()) node.type = as_value(node.args[0].type);
  return node;
}

Node dereference_node(const CParser& parser, const Token& sign, Node pointer) {
  require_pointer(parser, pointer);
  CType type = pointee(pointer.type);
  if (type.is_void()) type = {long_type};
  if (const Variable* base = base_of(pointer); base && base->points_to_plain) type = as_value(type);
  Node node = node_over(Node::Kind::dereference, type, sign, only(std::move(pointer)));
  node.is_object = true;
  return node;
}

Node address_node(const CParser& parser, const Token& sign, Node object) {
  if (object.variable && object.variable->kind == Variable::Kind::address)
    parser.in.fail(sign, fmt::format("'{}' is a pointer already; leave out the '&'", object.token.text));
  require_changeable(parser, object, "expected a variable or a location after the '&'");
  const CType type = pointer_to(object.type);
  return node_over(Node::Kind::address, type, sign, only(std::move(object)));
}

Node assignment_node(const CParser& parser, const Token& sign, Operator op, Node object, Node value) {
  if (!object.is_object && object.variable && object.variable->kind == Variable::Kind::address)
    parser.in.fail(object.first, fmt::format("'{0}' is a pointer to a location; to store there, write *{0} = VALUE, or "
                                             "atomic_store({0}, VALUE) if it is atomic",
                                             object.token.text));
  require_changeable(parser, object, "expected a variable or *location to assign to");
  if (object.variable && object.variable->value)
    parser.in.fail(object.first, fmt::format("'{}' is const", object.token.text));
  require_value(parser, value, object.type.value);
  const CType type = as_value(object.type);
  std::vector<Node> args = only(std::move(object));
  args.push_back(std::move(value));
  Node node = node_over(Node::Kind::assignment, type, sign, std::move(args));
  node.op = op;
  return node;
}

Node choice_node(const CParser& parser, std::vector<Node> args) {
  require_value(parser, args[0]);
  const CType first = as_value(args[1].type);
  const CType second = as_value(args[2].type);
  CType type = first;
  if (first.value != second.value) {
    require_value(parser, args[1]);
    require_value(parser, args[2]);
    if (second.is_pointer() && (!first.is_pointer() || args[1].kind == Node::Kind::number)) type = second;
    if (!type.is_pointer()) type = {common_type(first.value, second.value)};
  }
  const Token start = args[0].first;
  return node_over(Node::Kind::choice, type, start, std::move(args));
}

Node cast_node(const CParser& parser, CType type, Node operand) {
  if (!type.is_void()) require_value(parser, operand, type.value);
  const Token start = operand.first;
  return node_over(Node::Kind::cast, as_value(type), start, only(std::move(operand)));
}

Node helper_call_node(const CParser& parser, const Token& name, Function& helper, std::vector<Node> args) {
  require_count(parser, name, count_of(args), count_of(helper.parameters), count_of(helper.parameters));
  for (std::size_t i = 0; i < args.size(); ++i) {
    const Variable& parameter = *helper.parameters[i];
    require_value(parser, args[i], parameter.type.value);
    if (parameter.kind != Variable::Kind::reference) continue;
    require_changeable(parser, args[i],
                       fmt::format("'{}' is a reference, so it needs a variable or a location", parameter.name.text));
    if (args[i].type.value != parameter.type.value)
      parser.in.refuse(args[i].first, fmt::format("binding the reference '{}' to another type", parameter.name.text));
  }
  Node node = node_over(Node::Kind::helper_call, as_value(helper.result), name, std::move(args));
  node.helper = &helper;
  return node;
}

Node primitive_call_node(const CParser& parser, const Token& name, Signature signature, std::vector<Node> args) {
  const std::string& letters = signature.arguments;
  require_count(parser, name, count_of(args), count_of(letters) - signature.optional, count_of(letters));
  const std::size_t place = letters.find_first_of("pl");
  const CType content = place < args.size() ? checked_content(parser, name, letters[place], args[place]) : CType{};
  for (std::size_t i = 0; i < args.size(); ++i)
    if (i != place) check_operand(parser, letters[i], args[i], content);

  CType type;
  if (signature.gives == Signature::Gives::content) type = content.is_void() ? CType{long_type} : as_value(content);
  if (signature.gives == Signature::Gives::truth) type = {bool_type};
  if (signature.gives == Signature::Gives::number) type = {int_type};
  Node node = node_over(Node::Kind::primitive_call, type, name, std::move(args));
  node.signature = std::move(signature);
  return node;
}

}  // namespace fenceline::language
