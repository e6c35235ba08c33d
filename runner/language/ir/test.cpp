#include "language/ir/test.hpp"

#include <fmt/format.h>

#include "base/support/lookup.hpp"
#include "base/support/text.hpp"

namespace fenceline::language {

namespace {

// Wrong for a text that value_text did not make, which the caller finds out.
Value value_named(const Test& test, std::string_view text) {
  if (text.starts_with('&')) text.remove_prefix(1);
  const std::size_t name_end = std::min(text.find_first_of("[+"), text.size());
  if (const Location* location = find_named(test.locations, text.substr(0, name_end))) {
    const std::string digits = split(text.substr(std::min(name_end + 1, text.size())), ']')[0];
    const auto steps = static_cast<std::uint32_t>(parse_unsigned(digits).value_or(0));
    return address_of(LocationId(static_cast<int>(location - test.locations.data()))) +
           Value{steps} * (text.ends_with(']') ? location->type.bytes() : 1);
  }
  const bool negative = text.starts_with('-');
  const std::uint64_t size = parse_unsigned(text.substr(negative ? 1 : 0)).value_or(0);
  return static_cast<Value>(negative ? -size : size);
}

}  // namespace

bool has_pointers(const Test& test) { return std::ranges::any_of(test.locations, &Location::escapes); }

bool packs_arrays(const Test& test) { return test.dialect->is_assembly() || has_pointers(test); }

std::vector<int> locations_of(const Test& test, const Expr& place) {
  if (place.index != by_pointer) return {place.index};
  std::vector<int> found;
  for (int i = 0; i < count_of(test.locations); ++i)
    if (test.locations[i].escapes && test.locations[i].type.bits == place.type.bits) found.push_back(i);
  return found;
}

std::string value_text(const Test& test, Value value, IntType type) {
  const std::optional<int> index = location_of(value);
  if (!index || *index >= count_of(test.locations)) return value_text(value, type);
  const Location& location = test.locations[*index];
  const Value offset = offset_of(value);
  if (offset == 0) return location.name;
  if (location.is_array && offset % location.type.bytes() == 0)
    return fmt::format("&{}[{}]", location.name, offset / location.type.bytes());
  return fmt::format("{}+{}", location.name, offset);
}

CellId first_cell(const Test& test, LocationId location) {
  CellId cell;
  for (int i = 0; i < location; ++i) cell = cell.plus(count_of(test.locations[i].initial));
  return cell;
}

CellId cell_of(const Test& test, const Observed& observed) {
  return first_cell(test, LocationId(observed.index)).plus(observed.element);
}

int cell_count(const Test& test) { return first_cell(test, LocationId(count_of(test.locations))); }

std::string cell_name(const Test& test, CellId cell) {
  int element = cell;
  for (const Location& location : test.locations) {
    if (element < count_of(location.initial))
      return location.is_array ? fmt::format("{}[{}]", location.name, element) : location.name;
    element -= count_of(location.initial);
  }
  return "?";
}

Strings cell_names(const Test& test) {
  Strings names;
  for (CellId cell; cell < cell_count(test); ++cell) names.push_back(cell_name(test, cell));
  return names;
}

IntType type_of(const Test& test, const Observed& observed) {
  return observed.in_memory() ? test.locations[observed.index].type
                              : test.threads[observed.thread].registers[observed.index].type;
}

std::string name_of(const Test& test, const Observed& observed) {
  if (!observed.in_memory())
    return fmt::format("{}:{}", observed.thread, test.threads[observed.thread].registers[observed.index].name);
  const std::string name = cell_name(test, cell_of(test, observed));
  return test.locations[observed.index].is_array ? name : fmt::format("[{}]", name);
}

bool holds(const Proposition& proposition, const State& state) {
  const auto part_holds = [&](const Proposition& part) { return holds(part, state); };
  switch (proposition.kind) {
    case Proposition::Kind::all: return std::ranges::all_of(proposition.parts, part_holds);
    case Proposition::Kind::any: return std::ranges::any_of(proposition.parts, part_holds);
    case Proposition::Kind::negation: return !part_holds(proposition.parts[0]);
    case Proposition::Kind::equals_value: return state[proposition.observed] == proposition.value;
    case Proposition::Kind::equals_observed: break;
  }
  return state[proposition.observed] == state[proposition.value];
}

bool is_forbidden(const Test& test, const State& state) {
  return holds(test.filter, state) && holds(test.condition, state) != (test.quantifier == Quantifier::forall);
}

std::string state_text(const Test& test, const State& state) {
  std::string text;
  for (std::size_t i = 0; i < test.observed.size(); ++i) {
    const Observed& observed = test.observed[i];
    if (!observed.shown) continue;
    text.append(text.empty() ? "" : " ").append(name_of(test, observed)).append("=");
    text.append(value_text(test, state[i], type_of(test, observed))).append(";");
  }
  return text;
}

std::string outcome_name(const Test& test, const State& state) {
  const auto named = test.outcome_names.find(state_text(test, state));
  if (named != test.outcome_names.end()) return named->second;
  return is_forbidden(test, state) ? test.forbidden_name : "";
}

std::optional<State> parse_state(const Test& test, std::string_view text) {
  const Strings terms = split_words(text);
  State state;
  std::size_t next = 0;
  for (const Observed& observed : test.observed) {
    Value& value = state.emplace_back(0);
    if (!observed.shown || next == terms.size()) continue;
    value = wrap(value_named(test, split(split(terms[next++], '=').back(), ';')[0]), type_of(test, observed));
  }
  return state_text(test, state) == text ? std::optional(state) : std::nullopt;
}

bool has_loop(const Thread& thread) {
  bool found = false;
  for_each_statement(thread.body, [&](const Statement& statement) { found |= statement.is_loop() || statement.waits; });
  for (int at = 0; at < count_of(thread.code); ++at)
    found |= is_branch(thread.code[at]) && branch_target(thread.code, thread.code[at]) < at;
  return found;
}

int count_fences(const Test& test) {
  int count = 0;
  for (const Thread& thread : test.threads) {
    for_each_statement(thread.body,
                       [&](const Statement& statement) { count += statement.kind == Statement::Kind::fence; });
    for (const Instruction& instruction : thread.code) count += instruction.opcode == Opcode::fence;
  }
  return count;
}

bool has_fence(const Test& test) { return !test.dialect->is_assembly() && count_fences(test) > 0; }

std::string summary_of(const Test& test) {
  std::string first_line = test.description.substr(0, test.description.find('\n'));
  if (first_line.empty() || contains(".?!", first_line.substr(first_line.size() - 1))) return first_line;
  const std::string text = replace_all(test.description, "\n", " ") + " ";
  const std::size_t end = text.find(". ", first_line.size());
  return end == std::string::npos ? first_line : text.substr(0, end + 1);
}

OperandSpelling own_names(const Test& test, const Thread& thread,
                          std::string (*sized)(std::string_view name, int bits)) {
  return {.reg = [&thread, sized](int reg, int bits) { return sized(thread.registers[reg].name, bits); },
          .location = [&test](int location) { return test.locations[location].name; },
          .address = [&test](int location) { return "$" + test.locations[location].name; },
          .label = [&thread](Value label) { return thread.labels[label]; }};
}

std::vector<LocationUse> location_use(const Test& test, const Thread& thread) {
  std::vector<LocationUse> uses(test.locations.size());
  const auto note = [&](const std::vector<int>& locations, LocationUse use) {
    for (const int location : locations) {
      uses[location].read |= use.read;
      uses[location].written |= use.written;
      uses[location].atomic |= use.atomic;
    }
  };
  for_each_access(thread.body, [&](const Expr& access, const Statement&) {
    note(locations_of(test, access.args[0]),
         {access.kind != Expr::Kind::store, access.kind != Expr::Kind::load, access.order != Order::plain});
    if (access.kind == Expr::Kind::compare_exchange && access.args[1].kind == Expr::Kind::place)
      note(locations_of(test, access.args[1]), {true, true});
  });
  for (const Instruction& instruction : thread.code)
    if (const Operand* memory = memory_operand(instruction))
      note(memory->targets, {reads_memory(instruction), writes_memory(instruction)});
  return uses;
}

}  // namespace fenceline::language
