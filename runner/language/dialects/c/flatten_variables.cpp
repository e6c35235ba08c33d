// Variables as registers. A thread's variable has the register of its own name, as in herd7, so that the condition can
// name it. Where one name means two things, the second gets a new register, and the condition may name neither.
#include <fmt/format.h>

#include "base/support/lookup.hpp"
#include "language/dialects/c/flatten.hpp"

namespace fenceline::language {

namespace {

std::string unused_name(const Flattener& flat, std::string_view stem) {
  for (int number = 1;; ++number) {
    std::string name = fmt::format("_{}{}", stem, number);
    const auto has_it = [&](const Variable& variable) { return variable.name.text == name; };
    if (!find_named(flat.registers(), name) && !find_named(flat.test().locations, name) &&
        std::ranges::none_of(flat.file.variables, has_it))
      return name;
  }
}

Expr own_register(Flattener& flat, const Variable& wanted) {
  Draft& draft = flat.file.draft;
  const Token& name = wanted.name;
  const IntType type = wanted.type.value;
  const bool is_new = !find_named(flat.registers(), name.text);
  if (is_new && !wanted.is_declared && find_named(draft.test.locations, name.text))
    flat.in.fail(name,
                 fmt::format("'{0}' is a location that P{1} does not declare; make it a parameter, and write *{0}",
                             name.text, flat.thread));

  const int index = register_index(draft, flat.thread, name);
  Register& reg = flat.registers()[index];
  const bool has_another_type = !draft.typed.emplace(flat.thread, index).second && reg.type != type;
  const bool is_lax = flat.file.language.mixes_pointers_and_numbers;
  if (!wanted.is_declared) return variable(flat, index);
  if (wanted.hides_another || (has_another_type && !is_lax)) {
    draft.ambiguous_names.emplace(flat.thread, name.text);
    return new_variable(flat, type, name.text);
  }
  flat.file.has_mixed_types |= has_another_type;
  reg.type = type;
  return variable(flat, index);
}

}  // namespace

Expr new_variable(Flattener& flat, IntType type, std::string_view stem) {
  const std::string name = unused_name(flat, stem);
  Token token = flat.at;
  token.text = name;
  const int reg = register_index(flat.file.draft, flat.thread, token);
  flat.file.draft.typed.emplace(flat.thread, reg);
  flat.registers()[reg].type = type;
  return variable(flat, reg);
}

Expr register_for(Flattener& flat, const Variable& variable) {
  auto& bindings = flat.current().bindings;
  if (!bindings.contains(&variable))
    bindings[&variable].expr = flat.is_in_helper() ? new_variable(flat, variable.type.value, variable.name.text)
                                                   : own_register(flat, variable);
  return bindings[&variable].expr;
}

void separate_names(Flattener& flat) {
  for (const Parameter& parameter : flat.test().threads[flat.thread].parameters) {
    const std::string& name = flat.test().locations[parameter.location].name;
    Register* reg = find_named(flat.registers(), name);
    if (!reg) continue;
    flat.file.draft.ambiguous_names.emplace(flat.thread, name);
    reg->name = unused_name(flat, name);
  }
}

}  // namespace fenceline::language
