// Puts a helper's body in the place of its call.
#include <fmt/format.h>

#include "base/support/lookup.hpp"
#include "language/dialects/c/flatten.hpp"
#include "language/dialects/c/parser.hpp"
#include "language/syntax/limits.hpp"

namespace fenceline::language {

namespace {

// Null unless the body is one return with a value, which can stay an expression.
const Node* only_returned(const Function& helper, const CStatement& body) {
  const auto is_code = [](const CStatement& part) { return part.kind != CStatement::Kind::comment; };
  if (helper.result.is_void() || std::ranges::count_if(body.parts, is_code) != 1) return nullptr;
  const CStatement& only = *std::ranges::find_if(body.parts, is_code);
  return only.kind == CStatement::Kind::return_value ? &only.expr.value() : nullptr;
}

const Expr& without_casts(const Expr& expr) {
  return expr.kind == Expr::Kind::cast ? without_casts(expr.args[0]) : expr;
}

Expr copy_for(Flattener& flat, const Variable& parameter, Expr value) {
  Expr own = new_variable(flat, parameter.type.value, parameter.name.text);
  assign(flat, own, std::move(value));
  return own;
}

// A parameter that never changes needs no register if its argument cannot change either.
Expr flatten_parameter(Flattener& flat, const Variable& parameter, const Node& arg, bool stays_an_expression) {
  if (parameter.kind == Variable::Kind::reference) return pinned(flat, flatten_object(flat, arg));
  const IntType type = parameter.type.value;
  Expr value = flatten_value(flat, arg);
  if (parameter.is_changed) return copy_for(flat, parameter, std::move(value));
  if (value.kind == Expr::Kind::constant && !type.is_pointer()) return {.type = type, .value = wrap(value.value, type)};
  const bool is_address = without_casts(value).kind == Expr::Kind::address && type.is_pointer();
  if (is_address || (stays_an_expression && value.kind == Expr::Kind::local)) return make_cast(std::move(value), type);
  return copy_for(flat, parameter, std::move(value));
}

// Through a reference or a pointer, the helper may change a variable of its caller. What the other arguments have read
// from variables must then be fixed now.
void freeze_arguments(Flattener& flat, const Node& call, std::vector<Expr>& args, int first_own_register) {
  const std::vector<Variable*>& parameters = call.helper->parameters;
  bool exposes_variable = false;
  for (std::size_t i = 0; i < args.size(); ++i) {
    const Expr& arg = without_casts(args[i]);
    exposes_variable |= parameters[i]->kind == Variable::Kind::reference
                            ? arg.kind == Expr::Kind::local
                            : arg.kind == Expr::Kind::address && !arg.args.empty();
  }
  for (std::size_t i = 0; i < args.size() && exposes_variable; ++i) {
    Expr& arg = args[i];
    if (parameters[i]->kind != Variable::Kind::reference) {
      const Expr& inner = without_casts(arg);
      if (inner.kind == Expr::Kind::local && inner.index < first_own_register)
        arg = copy_for(flat, *parameters[i], std::move(arg));
    } else if (arg.kind == Expr::Kind::place && !arg.args.empty() && arg.args[0].kind != Expr::Kind::constant) {
      arg.args[0] = hoisted(flat, std::move(arg.args[0]));
    }
  }
}

Activation bind_parameters(Flattener& flat, const Node& call, bool stays_an_expression) {
  const std::vector<Variable*>& parameters = call.helper->parameters;
  const int first_own_register = count_of(flat.registers());
  std::vector<Expr> args = unsequenced(flat, call.token, count_of(parameters), [&](int i) {
    return flatten_parameter(flat, *parameters[i], call.args[i], stays_an_expression);
  });
  freeze_arguments(flat, call, args, first_own_register);

  Activation activation{call.helper};
  for (std::size_t i = 0; i < args.size(); ++i) {
    const Variable& parameter = *parameters[i];
    Binding& binding = activation.bindings[&parameter] = {std::move(args[i])};
    const bool is_fixed = parameter.kind == Variable::Kind::local && !parameter.is_changed;
    if (const auto value = is_fixed ? known_value(flat, call.args[i]) : std::nullopt) {
      binding.value = wrap(*value, parameter.type.value);
      binding.origin = &origin_of(flat, call.args[i]);
    }
  }
  return activation;
}

std::optional<Expr> inline_statements(Flattener& flat, const Function& helper, const CStatement& body) {
  std::optional<Expr> result;
  if (!helper.result.is_void()) result = new_variable(flat, helper.result.value, helper.name.text);
  flat.current().result = result ? result->index : -1;
  flat.current().end = flat.labels++;
  std::ranges::move(flatten_body(flat, body), std::back_inserter(*flat.block));
  return result;
}

void require_room_for(Flattener& flat, const Node& call) {
  if (std::ranges::count(flat.activations, call.helper, &Activation::function) > 0)
    flat.in.refuse(call.token, "recursion");
  if (count_of(flat.activations) > limits::call_depth)
    flat.in.fail(call.token, fmt::format("calls are nested deeper than the limit of {}", limits::call_depth));
  if (++flat.calls > limits::calls_per_thread)
    flat.in.fail(call.token, fmt::format("P{} makes more than the limit of {} calls of helpers", flat.thread,
                                         limits::calls_per_thread));
}

const Binding* binding_of(const Flattener& flat, const Variable* variable) {
  const auto& bindings = flat.activations.back().bindings;
  const auto found = bindings.find(variable);
  return found == bindings.end() ? nullptr : &found->second;
}

}  // namespace

std::optional<Value> known_value(const Flattener& flat, const Node& node) {
  return constant_value(node, [&](const Variable& variable) {
    const Binding* binding = binding_of(flat, &variable);
    return binding ? binding->value : std::nullopt;
  });
}

const Node& origin_of(const Flattener& flat, const Node& node) {
  const Binding* binding = binding_of(flat, node.variable);
  return binding && binding->origin ? *binding->origin : node;
}

std::optional<Expr> inline_call(Flattener& flat, const Node& call) {
  require_room_for(flat, call);
  Function& helper = *call.helper;
  const CStatement& body = body_of(flat.file, helper, call.token);
  const Node* returned = only_returned(helper, body);
  flat.activations.push_back(bind_parameters(flat, call, returned != nullptr));

  const std::pair place(flat.at, flat.line);
  const std::size_t first = flat.block->size();
  std::optional<Expr> result =
      returned ? make_cast(flatten_value(flat, *returned), helper.result.value) : inline_statements(flat, helper, body);
  for (std::size_t i = first; i < flat.block->size(); ++i) (*flat.block)[i].expr.is_indivisible = true;
  if (result) result->is_indivisible = true;
  std::tie(flat.at, flat.line) = place;
  flat.activations.pop_back();
  return result;
}

}  // namespace fenceline::language
