#include "language/dialects/c/rewrites.hpp"

#include <fmt/format.h>

namespace fenceline::language {

namespace {

std::size_t length_of(const Node& node) { return node.end - node.first.offset; }

std::string_view text_of(const Node& node) { return {node.first.text.data(), length_of(node)}; }

bool is_bare_dereference(const Node& object) {
  return object.kind == Node::Kind::dereference && object.first.text == "*";
}

bool changes_nothing(const Node& node) {
  return node.kind != Node::Kind::assignment && node.kind < Node::Kind::helper_call &&
         std::ranges::all_of(node.args, changes_nothing);
}

std::string end_of_call(const CallSpelling& call) {
  return call.order.empty() ? ")" : fmt::format(", {})", call.order);
}

Rewrite start_of_call(const CallSpelling& call, const Node& object, const Node& whole, Order order) {
  Rewrite start = call.takes_pointer ? as_pointer(object, call.name + "(", order)
                                     : opening(start_of(object.first), 0, call.name + "(");
  if (start.from.offset == start.to.offset) start.rank = opening({}, length_of(whole), "").rank;
  return start;
}

std::string loaded(const CallSpelling& load, const Node& object) {
  std::string argument(text_of(object));
  if (load.takes_pointer) argument = is_bare_dereference(object) ? argument.substr(1) : "&" + argument;
  return fmt::format("{}({}{}", load.name, argument, end_of_call(load));
}

}  // namespace

Rewrite opening(Edge at, std::size_t length, std::string text) {
  constexpr long after_all_that_close = 1L << 30;
  return {at, at, std::move(text), after_all_that_close - static_cast<long>(length)};
}

Rewrite closing(Edge at, std::size_t length, std::string text) {
  return {at, at, std::move(text), static_cast<long>(length)};
}

Rewrite replacing(const Token& token, std::string text, Order order) {
  return {start_of(token), end_of(token), std::move(text), static_cast<long>(order)};
}

Rewrite as_pointer(const Node& object, const std::string& before, Order order) {
  if (is_bare_dereference(object)) return replacing(object.first, before, order);
  return opening(start_of(object.first), length_of(object), before + "&");
}

Rewrites as_calls(const Node& node, const CallSpelling& load, const CallSpelling& store, Order order) {
  if (node.kind != Node::Kind::assignment)
    return {start_of_call(load, node, node, order), closing(end_of(node), length_of(node), end_of_call(load))};

  const Node& object = node.args[0];
  const Node& operand = node.args[1];
  const bool is_compound = node.op != Operator::replace;
  if (is_compound && !changes_nothing(object)) return {};
  const std::string old_value = is_compound ? fmt::format(" {} {}", loaded(load, object), spelling(node.op)) : "";
  Rewrites rewrites{start_of_call(store, object, node, order)};
  if (node.token.text == "++" || node.token.text == "--") {
    rewrites.push_back(replacing(node.token, "", order));
    rewrites.push_back(closing(end_of(object), length_of(node), fmt::format(",{} 1{}", old_value, end_of_call(store))));
    return rewrites;
  }
  const bool needs_brackets =
      is_compound && operand.kind >= Node::Kind::operation && operand.kind <= Node::Kind::choice;
  rewrites.push_back({end_of(object), start_of(operand.first),
                      fmt::format(",{} {}", old_value, needs_brackets ? "(" : ""), static_cast<long>(order)});
  rewrites.push_back(closing(end_of(operand), length_of(node), (needs_brackets ? ")" : "") + end_of_call(store)));
  return rewrites;
}

}  // namespace fenceline::language
