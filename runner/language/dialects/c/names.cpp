// C's scopes, and what herd7 adds to them.
#include <fmt/format.h>

#include <span>

#include "base/support/lookup.hpp"
#include "language/dialects/c/parser.hpp"

namespace fenceline::language {

namespace {

Variable* last_named(std::span<Variable* const> variables, std::string_view name) {
  for (auto variable = variables.rbegin(); variable != variables.rend(); ++variable)
    if ((*variable)->name.text == name) return *variable;
  return nullptr;
}

Variable* add_undeclared(CParser& parser, const Token& name, IntType type) {
  Variable& variable = parser.file.variables.emplace_back(Variable{.name = name, .type = {type}, .is_declared = false});
  parser.of_whole_thread.push_back(&variable);
  return &variable;
}

// One that the initial state names, with no type or no declaration in C.
Variable* location_named(CParser& parser, const Token& name) {
  const std::vector<Location>& locations = parser.file.draft.test.locations;
  const Location* location = find_named(locations, name.text);
  if (!location) return nullptr;
  const bool is_address = parser.function || location->is_array;
  return &parser.file.variables.emplace_back(
      Variable{.kind = is_address ? Variable::Kind::address : Variable::Kind::location,
               .name = name,
               .type = {is_address ? pointer_to(location->type) : location->type},
               .location = static_cast<int>(location - locations.data())});
}

}  // namespace

Variable& declare(CParser& parser, Variable variable) {
  const Token name = variable.name;
  if (const Variable* other = last_named(std::span(parser.visible).subspan(parser.block_start), name.text)) {
    const bool is_parameter = has(parser.function->parameters, other);
    parser.in.fail(name, fmt::format("'{}' is {}", name.text, is_parameter ? "a parameter already" : "declared twice"));
  }
  variable.hides_another = last_named(parser.visible, name.text) != nullptr;
  Variable& declared = parser.file.variables.emplace_back(variable);
  parser.visible.push_back(&declared);
  if (parser.thread >= 0 && !declared.hides_another) parser.of_whole_thread.push_back(&declared);
  return declared;
}

Variable* look_up(CParser& parser, const Token& name) {
  const Draft& draft = parser.file.draft;
  if (Variable* variable = last_named(parser.visible, name.text)) return variable;
  const Register* given =
      parser.thread < 0 ? nullptr : find_named(draft.test.threads[parser.thread].registers, name.text);
  Variable* global = last_named(parser.file.globals, name.text);
  if (global && !given) return global;
  if (Variable* variable = last_named(parser.of_whole_thread, name.text)) return variable;
  if (given) return add_undeclared(parser, name, given->type);

  const bool is_lax = parser.file.language.mixes_pointers_and_numbers;
  if (parser.thread < 0 || !parser.in.at("="))
    return is_lax || !parser.function ? location_named(parser, name) : nullptr;
  return add_undeclared(parser, name, draft.default_type);
}

}  // namespace fenceline::language
