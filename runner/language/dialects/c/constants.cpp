// Works out initial values, the sizes of arrays and memory orders.
#include "language/dialects/c/tree.hpp"

namespace fenceline::language {

namespace {

struct Folder {
  const std::function<std::optional<Value>(const Variable&)>& known;

  std::optional<Value> of_variable(const Variable& variable) const {
    if (variable.kind == Variable::Kind::address) return address_of(LocationId(variable.location));
    return variable.value || !known ? variable.value : known(variable);
  }

  std::optional<Value> of_address(const Node& object) const {
    if (object.kind == Node::Kind::dereference) return of(object.args[0]);
    if (object.variable->kind != Variable::Kind::location) return std::nullopt;
    return address_of(LocationId(object.variable->location));
  }

  std::optional<Value> of_operation(const Node& node) const {
    const std::optional<Value> a = of(node.args.front());
    if (!a) return std::nullopt;
    if (node.op == (*a == 0 ? Operator::logical_and : Operator::logical_or)) return *a != 0;
    std::optional<Value> b = node.args.size() == 1 ? 0 : of(node.args.back());
    if (b && node.type.is_pointer()) b = apply(Operator::multiply, *b, stride_of(node.type.value), long_type);
    const IntType type = operating_type(node.op, node.args.front().type.value, node.args.back().type.value);
    const bool mixes_pointers = node.args.size() == 2 && node.args[1].type.is_pointer();
    if (!b || mixes_pointers || needs_address_bits(node.op, *a, *b, type)) return std::nullopt;
    return apply(node.op, *a, *b, type);
  }

  std::optional<Value> converted(const Node& node, const CType& type) const {
    const std::optional<Value> value = of(node);
    if (!value || type.is_void() || needs_address_bits(Operator::replace, 0, *value, type.value)) return std::nullopt;
    return wrap(*value, type.value);
  }

  std::optional<Value> of(const Node& node) const {
    switch (node.kind) {
      case Node::Kind::number: return node.value;
      case Node::Kind::variable: return of_variable(*node.variable);
      case Node::Kind::operation: return of_operation(node);
      case Node::Kind::address: return of_address(node.args[0]);
      case Node::Kind::cast: return converted(node.args[0], node.type);
      case Node::Kind::choice: {
        const std::optional<Value> condition = of(node.args[0]);
        return condition ? converted(node.args[*condition != 0 ? 1 : 2], node.type) : std::nullopt;
      }
      default: return std::nullopt;
    }
  }
};

}  // namespace

std::optional<Value> constant_value(const Node& node,
                                    const std::function<std::optional<Value>(const Variable&)>& known) {
  return Folder{known}.of(node);
}

}  // namespace fenceline::language
