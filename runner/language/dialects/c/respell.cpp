// Stronger orders and new fences for a C or C++ test, spelled as the file spells its own.
#include <fmt/format.h>

#include "language/dialects/c/calls.hpp"
#include "language/dialects/c/flatten.hpp"
#include "language/dialects/c/intrinsics.hpp"
#include "language/dialects/c/parser.hpp"

namespace fenceline::language {

namespace {

std::string built_in_order(Order order) { return "__ATOMIC_" + upper_case(name_of(order)); }

std::string_view namespace_in(const Flattener& flat) {
  return contains(flat.file.draft.source, "std::memory_order") ? "std::" : "";
}

std::string standard_order(const Flattener& flat, Order order) {
  return fmt::format("{}memory_order_{}", namespace_in(flat), name_of(order));
}

// A helper's parameter is changed where it gets its value.
Rewrite with_order(const Flattener& flat, const Node& call, std::size_t argument, Order order) {
  const Node& old = origin_of(flat, call.args[argument]);
  std::string text = standard_order(flat, order);
  if (old.token.text == "memory_order") text = replace_all(text, "order_", "order::");
  if (!old.token.text.starts_with("memory_order") &&
      (old.token.text.starts_with("__") || call.token.text.starts_with("__")))
    text = built_in_order(order);
  return {start_of(old.first), end_of(old), text, static_cast<long>(order), static_cast<int>(argument)};
}

Rewrites with_orders(const Flattener& flat, const Node& call, const Expr& access, Order order) {
  const std::size_t first = call.signature.arguments.find('m');
  if (first >= call.args.size()) return {};
  Rewrites rewrites;
  const Order success = strongest(access.order, order);
  const Order failure = strongest(access.failure_order, read_part(order));
  if (success != access.order) rewrites.push_back(with_order(flat, call, first, success));
  if (first + 1 < call.args.size() && failure != access.failure_order)
    rewrites.push_back(with_order(flat, call, first + 1, failure));
  return rewrites;
}

// A thread's pointer parameter can become atomic with no effect on its other uses. On anything else, that would make
// every use seq_cst, so GCC's built-ins do the job.
Rewrites made_atomic(const Flattener& flat, const Node& node, Order order) {
  const Node& object = node.kind == Node::Kind::assignment ? node.args[0] : node;
  const Variable* base = object.kind == Node::Kind::dereference ? base_of(object.args[0]) : nullptr;
  const bool is_bare_sum = base && object.first.text == "*" && object.args[0].kind == Node::Kind::operation;
  if (!base || !base->points_to_plain || base->type.value.stars > 1 || is_bare_sum)
    return as_calls(node, {"__atomic_load_n", true, built_in_order(read_part(order))},
                    {"__atomic_store_n", true, built_in_order(write_part(order))}, order);

  const std::string prefix(namespace_in(flat));
  Rewrites rewrites =
      as_calls(node, {prefix + "atomic_load_explicit", true, standard_order(flat, read_part(order))},
               {prefix + "atomic_store_explicit", true, standard_order(flat, write_part(order))}, order);
  if (rewrites.empty() || !base->plain_type) return rewrites;
  const bool is_int = base->plain_type->text == "int" && pointee(base->type).value == int_type;
  rewrites.push_back(opening(start_of(*base->plain_type), 0, is_int ? "atomic_" : "_Atomic "));
  rewrites.back().group = 1;
  return rewrites;
}

}  // namespace

Rewrites respell_c11(const Flattener& flat, const Node& node, const Expr& access, Order order) {
  return node.kind == Node::Kind::primitive_call ? with_orders(flat, node, access, order)
                                                 : made_atomic(flat, node, order);
}

std::string spell_c11_fence(const Flattener& flat, Order order) {
  if (flat.file.draft.test.dialect == &x86_c_dialect && releases(order))
    return fmt::format("{}()", order == Order::seq_cst ? mfence_intrinsic : sfence_intrinsic);
  const std::string_view source = flat.file.draft.source;
  if (contains(source, "__ATOMIC_") && !contains(source, "memory_order"))
    return fmt::format("__atomic_thread_fence({})", built_in_order(order));
  return fmt::format("{}atomic_thread_fence({})", namespace_in(flat), standard_order(flat, order));
}

}  // namespace fenceline::language
