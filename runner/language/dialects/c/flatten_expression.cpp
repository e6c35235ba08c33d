// Expressions as statements, and what is then left of them.
#include <fmt/format.h>

#include "base/support/lookup.hpp"
#include "language/dialects/c/flatten.hpp"
#include "language/dialects/c/repair_sites.hpp"

namespace fenceline::language {

namespace {

IntType promoted(IntType type) { return type.bits < 32 ? int_type : type; }

// A pointer may see a location with another sign than it has.
Expr seen_as(const Flattener& flat, Expr value, const Node& node) {
  return flat.file.language.mixes_pointers_and_numbers ? value : make_cast(std::move(value), node.type.value);
}

Order order_of_access_to(const Node& object) { return object.type.is_atomic() ? Order::seq_cst : Order::plain; }

Expr content_of(const Flattener& flat, const Node& object, Expr target) {
  if (target.kind == Expr::Kind::place)
    target = make_access(Expr::Kind::load, order_of_access_to(object), {std::move(target)});
  return seen_as(flat, std::move(target), object);
}

Expr read_object(Flattener& flat, const Node& node) {
  Expr target = flatten_object(flat, node);
  if (target.kind == Expr::Kind::place && !node.type.is_atomic())
    note_access(flat, node, make_access(Expr::Kind::load, Order::plain, {target}));
  return content_of(flat, node, std::move(target));
}

Expr read_variable(Flattener& flat, const Node& node) {
  const Variable& variable = *node.variable;
  if (variable.kind == Variable::Kind::address) return address(flat.test(), variable.location);
  if (variable.kind == Variable::Kind::constant) return {.type = variable.type.value, .value = variable.value.value()};
  return variable.kind == Variable::Kind::local ? register_for(flat, variable) : read_object(flat, node);
}

// If the right side becomes statements, they may run only if the left side does not decide.
Expr short_circuit(Flattener& flat, const Node& node) {
  Expr left = flatten_value(flat, node.args[0]);
  Expr right;
  Block before_right = collect(flat, [&] { right = flatten_value(flat, node.args[1]); });
  if (before_right.empty()) return make_operation(node.op, {std::move(left), std::move(right)});

  Expr result = hoisted(flat, make_cast(std::move(left), bool_type));
  before_right.push_back(
      {.kind = Statement::Kind::assign, .line = flat.line, .expr = std::move(right), .target = result.index});
  add_statement(flat,
                {.kind = Statement::Kind::branch,
                 .expr = node.op == Operator::logical_and ? result : make_operation(Operator::logical_not, {result}),
                 .body = std::move(before_right)});
  return result;
}

Expr flatten_operation(Flattener& flat, const Node& node) {
  if (node.args.size() == 1) return make_operation(node.op, {flatten_value(flat, node.args[0])});
  if (node.op == Operator::logical_and || node.op == Operator::logical_or) return short_circuit(flat, node);
  return make_operation(node.op,
                        unsequenced(flat, node.token, 2, [&](int i) { return flatten_value(flat, node.args[i]); }));
}

std::optional<Expr> flatten_choice(Flattener& flat, const Node& node) {
  Statement branch{.kind = Statement::Kind::branch, .expr = flatten_value(flat, node.args[0])};
  if (node.type.is_void()) {
    branch.body = collect(flat, [&] { flatten_effect(flat, node.args[1]); });
    branch.other = collect(flat, [&] { flatten_effect(flat, node.args[2]); });
    add_statement(flat, std::move(branch));
    return std::nullopt;
  }
  std::array<Statement, 2> ends;
  branch.body = collect(flat, [&] { ends[0].expr = flatten_value(flat, node.args[1]); });
  branch.other = collect(flat, [&] { ends[1].expr = flatten_value(flat, node.args[2]); });
  Expr result = new_variable(flat, promoted(node.type.value));
  for (Statement& end : ends)
    end = {.kind = Statement::Kind::assign, .line = flat.line, .expr = std::move(end.expr), .target = result.index};
  branch.body.push_back(std::move(ends[0]));
  branch.other.push_back(std::move(ends[1]));
  add_statement(flat, std::move(branch));
  return result;
}

bool has_compare_exchange(const Expr& whole) {
  bool found = false;
  for_each_expr(whole, [&](const Expr& expr) { found |= expr.kind == Expr::Kind::compare_exchange; });
  return found;
}

// An assignment, a compound one, or ++ or --.
class Assignment {
 public:
  Assignment(Flattener& flat, const Node& node, bool is_used)
      : flat_(flat), node_(node), object_(node.args[0]), is_used_(is_used) {
    std::vector<Expr> operands = unsequenced(flat, node.token, 2, [&](int i) { return i == 0 ? left() : right(); });
    if (target_.kind == Expr::Kind::place) target_ = std::move(operands[0]);
    operand_ = std::move(operands[1]);
  }

  Expr flatten() {
    if (is_update()) return update();
    const Expr current = content_of(flat_, object_, target_);
    Expr old = node_.gives_old_value && is_used_ ? hoisted(flat_, current) : current;
    Expr value = is_compound() ? make_operation(node_.op, {old, std::move(operand_)}) : std::move(operand_);
    if (target_.kind == Expr::Kind::local) {
      assign(flat_, target_, std::move(value));
      return node_.gives_old_value ? old : current;
    }
    if (is_compound() && is_used_ && !node_.gives_old_value)
      value = hoisted(flat_, make_cast(std::move(value), current.type));
    const Expr store = make_access(Expr::Kind::store, order_of_access_to(object_), {target_, value});
    if (!is_used_)
      note_access(flat_, node_, is_compound() ? make_access(Expr::Kind::update, Order::plain, store.args) : store);
    evaluate(flat_, store);
    return node_.gives_old_value ? old : value;
  }

  // Otherwise, all that it does has gone into statements.
  bool is_update() const { return is_compound() && object_.type.is_atomic() && target_.kind == Expr::Kind::place; }

 private:
  bool is_compound() const { return node_.op != Operator::replace; }

  // Naming a register uses nothing.
  Expr left() {
    target_ = flatten_object(flat_, object_);
    if (target_.kind == Expr::Kind::local) return {};
    return is_compound() && !is_update() ? pinned(flat_, target_) : target_;
  }

  Expr right() {
    Expr value = flatten_value(flat_, node_.args[1]);
    if (is_update()) return is_used_ && !node_.gives_old_value ? pinned(flat_, std::move(value)) : value;
    // The call is over before the old value is read, and may have changed that.
    if (is_compound()) return has_compare_exchange(value) ? hoisted(flat_, std::move(value)) : value;
    if (!is_used_ || target_.kind == Expr::Kind::local) return value;
    return hoisted(flat_, make_cast(std::move(value), content_of(flat_, object_, target_).type));
  }

  Expr update() {
    const Operator op = node_.op;
    if (op > Operator::subtract && op != Operator::bit_and && op != Operator::bit_or && op != Operator::bit_xor)
      flat_.in.refuse(node_.first, fmt::format("{}= on an atomic", spelling(op)));
    if (target_.type.bits == 1) flat_.in.refuse(node_.first, "arithmetic on an atomic bool");
    Expr old = make_access(Expr::Kind::update, Order::seq_cst, {target_, operand_}, op);
    if (!is_used_) return old;
    return seen_as(flat_, node_.gives_old_value ? old : make_cast(make_operation(op, {old, operand_}), old.type),
                   object_);
  }

  Flattener& flat_;
  const Node& node_;
  const Node& object_;
  bool is_used_;
  Expr target_;
  Expr operand_;
};

Expr flatten_argument(Flattener& flat, const Node& call, int number) {
  const Node& arg = call.args[number];
  const char letter = call.signature.arguments[number];
  if (letter == 'm' || letter == 'w') {
    const std::optional<Value> value = known_value(flat, arg);
    if (!value)
      flat.in.fail(arg.first, fmt::format("expected {} that is known when the test is read",
                                          letter == 'm' ? "a memory order" : "true or false"));
    return constant(*value);
  }
  Expr expr = letter == 'l' || letter == 'r' ? flatten_object(flat, arg) : flatten_value(flat, arg);
  if (letter == 'p' || letter == 'e') expr = target_of(flat, arg.first, std::move(expr));
  if (letter == 'l' && expr.kind != Expr::Kind::place)
    flat.in.fail(arg.first, fmt::format("{} needs a location, such as *x", call.token.text));
  if (letter == 'p' && expr.kind != Expr::Kind::place)
    flat.in.refuse(arg.first, "an atomic that is a variable of one thread; declare it in the initial state");
  return call.signature.pins_arguments ? pinned(flat, std::move(expr)) : expr;
}

std::optional<Expr> flatten_primitive(Flattener& flat, const Node& call) {
  std::vector<Expr> args =
      unsequenced(flat, call.token, count_of(call.args), [&](int i) { return flatten_argument(flat, call, i); });
  std::optional<Expr> result = flat.file.language.expand_call(flat, call, std::move(args));
  if (result && call.signature.gives == Signature::Gives::content) return seen_as(flat, std::move(*result), call);
  return result;
}

// What is still to be evaluated, if anything.
std::optional<Expr> flatten_node(Flattener& flat, const Node& node, bool is_used) {
  switch (node.kind) {
    case Node::Kind::number:
      return Expr{.type = node.type.is_pointer() ? int_type : promoted(node.type.value), .value = node.value};
    case Node::Kind::variable: return read_variable(flat, node);
    case Node::Kind::operation: return flatten_operation(flat, node);
    case Node::Kind::dereference: return read_object(flat, node);
    case Node::Kind::address:
      return seen_as(flat, pointer_to_target(flat.test(), flatten_object(flat, node.args[0])), node);
    case Node::Kind::choice: return flatten_choice(flat, node);
    case Node::Kind::helper_call: return inline_call(flat, node);
    case Node::Kind::primitive_call: return flatten_primitive(flat, node);
    case Node::Kind::cast:
      if (!node.type.is_void()) return make_cast(flatten_value(flat, node.args[0]), node.type.value);
      flatten_effect(flat, node.args[0]);
      return std::nullopt;
    case Node::Kind::assignment: break;
  }
  Assignment assignment(flat, node, is_used);
  Expr value = assignment.flatten();
  return is_used || assignment.is_update() ? std::optional(std::move(value)) : std::nullopt;
}

}  // namespace

Expr flatten_value(Flattener& flat, const Node& node) { return flatten_node(flat, node, true).value(); }

void flatten_effect(Flattener& flat, const Node& node) {
  const std::size_t before = flat.block->size();
  std::optional<Expr> rest = flatten_node(flat, node, false);
  if (rest && (flat.block->size() == before || touches_memory(*rest))) evaluate(flat, std::move(*rest));
}

Expr flatten_object(Flattener& flat, const Node& node) {
  if (node.kind == Node::Kind::dereference) return target_of(flat, node.first, flatten_value(flat, node.args[0]));
  const Variable& variable = *node.variable;
  if (variable.kind == Variable::Kind::location)
    return target_of(flat, node.first, address(flat.test(), variable.location));
  return register_for(flat, variable);
}

}  // namespace fenceline::language
