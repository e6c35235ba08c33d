// The part in braces: { x = 1; int a[2] = {0, 1}; 0:X1 = x; }
#include <fmt/format.h>

#include "base/support/lookup.hpp"
#include "language/syntax/draft.hpp"
#include "language/syntax/limits.hpp"

namespace fenceline::language {
namespace {

constexpr std::string_view declare_arrays_once = "declare an array once, with its type and values: int a[2] = {0, 1}";

Value parse_number(Draft& draft) {
  Scanner& in = draft.in;
  const Token digits = in.at("-") ? in.peek_second() : in.peek();
  const bool may_be_octal = digits.text.starts_with('0') && parse_unsigned(digits.text).value_or(0) > 7;
  if (may_be_octal && !draft.test.dialect->is_assembly())
    in.refuse(digits, "a leading 0 here, which is octal in C but not in herd7");
  return in.expect_number();
}

// Here "a+4" counts bytes.
void refuse_sum_with_array(const Draft& draft) {
  const Scanner& in = draft.in;
  const Location* named = find_named(draft.test.locations, in.peek().text);
  if (named && named->is_array && !draft.test.dialect->is_assembly() && in.peek_second().text == "+")
    in.refuse(in.peek(),
              fmt::format("adding to an array here, which herd7 and C read differently; write &{}[...]", named->name));
}

Value parse_initial_value(Draft& draft) {
  refuse_sum_with_array(draft);
  return parse_value(draft);
}

void refuse_call(const Scanner& in, const Token& name) {
  if (!in.at("(")) return;
  const bool paging = name.text == "PTE" || name.text == "PA" || name.text == "TTD";
  in.refuse(name, fmt::format("{} ('{}(...)')", paging ? "page tables" : "macros in the initial state", name.text));
}

Value parse_address(Draft& draft) {
  Scanner& in = draft.in;
  in.accept("&");
  const Token name = in.expect_word("a location");
  refuse_call(in, name);
  if (in.at(":")) in.refuse(name, "the address or encoding of code");
  const int index = location_index(draft, name);
  const Location& location = draft.test.locations[index];
  const bool has_subscript = in.accept("[");
  if (!has_subscript && !in.accept("+")) return address_of(LocationId(index));
  const Value steps = in.expect_number();
  const Value stride = has_subscript ? location.type.bytes() : 1;
  if (steps < 0 || steps > Value{count_of(location.initial)} * location.type.bytes() / stride)
    in.fail(name, fmt::format("this address is outside '{}'", name.text));
  if (has_subscript) in.expect("]");
  return address_of(LocationId(index)) + steps * stride;
}

void parse_register(Draft& draft, int thread, const std::optional<DeclaredType>& declared) {
  Scanner& in = draft.in;
  if (thread >= limits::threads)
    in.fail(in.peek(), fmt::format("thread {} is past the limit of {} threads", thread, limits::threads));
  in.take();
  in.expect(":");
  if (thread >= count_of(draft.test.threads)) draft.test.threads.resize(thread + 1);
  const int index = register_index(draft, thread, take_register_name(in));
  Register& reg = draft.test.threads[thread].registers[index];
  if (declared) {
    reg.type = declared->type;
    draft.typed.emplace(thread, index);
  }
  if (in.accept("=")) reg.initial = parse_initial_value(draft);
  if (!declared && location_of(reg.initial) && !draft.test.dialect->is_assembly()) reg.type = pointer_to(int_type);
}

void parse_symbolic_register(Draft& draft) {
  const Token name = take_register_name(draft.in);
  const Dialect& dialect = *draft.test.dialect;
  if (!dialect.is_assembly() || !dialect.grammar->register_named(name.text))
    draft.in.refuse(name, fmt::format("symbolic registers in {}", dialect.name));
  draft.symbolic_registers.push_back(
      {.name = std::string(name.text), .initial = draft.in.accept("=") ? parse_value(draft) : 0});
}

// A value may name a new location, so no reference to this one is kept.
void parse_initial_values(Draft& draft, int index) {
  Scanner& in = draft.in;
  const bool is_array = draft.test.locations[index].is_array;
  const bool is_assigned = in.accept("=");
  if (!is_assigned && !in.at("{") && !in.at("(")) return;
  std::string_view closer;
  if (in.accept("{")) {
    closer = "}";
  } else if (!is_assigned && in.accept("(")) {
    closer = ")";
  } else if (is_array) {
    in.fail_expected("'{'");
  }
  for (std::size_t element = 0; element < draft.test.locations[index].initial.size() && !in.at("}"); ++element) {
    const Value value = parse_initial_value(draft);
    draft.test.locations[index].initial[element] = value;
    if (!is_array || !in.accept(",")) break;
  }
  if (!closer.empty()) in.expect(closer);
}

void parse_location(Draft& draft, const std::optional<DeclaredType>& declared) {
  Scanner& in = draft.in;
  // The threads of a C test write *x for the location x.
  const bool bracketed = !in.accept("*") && in.accept("[");
  const Token name = in.expect_word("a location, a register or '}'");
  if (!declared) refuse_call(in, name);
  if (bracketed) in.expect("]");
  const int index = declared ? declare_location(draft, name, *declared) : location_index(draft, name);
  if (in.accept("[")) {
    if (!declared) in.fail(name, declare_arrays_once);
    make_array(draft, name, index, parse_number(draft));
    in.expect("]");
  }
  parse_initial_values(draft, index);
  Location& parsed = draft.test.locations[index];
  if (!draft.typed.contains({-1, index}) && location_of(parsed.initial[0])) parsed.type = long_type;
}

}  // namespace

Value parse_value(Draft& draft) {
  Scanner& in = draft.in;
  const Scanner::Nesting nesting(in);
  const Token start = in.peek();
  if (in.accept("true")) return 1;
  for (const std::string_view zero : {"false", "NULL", "nullptr", "ATOMIC_FLAG_INIT", "PTHREAD_MUTEX_INITIALIZER"})
    if (in.accept(zero)) return 0;
  if (in.accept("ATOMIC_INIT") || in.accept("ATOMIC_VAR_INIT")) {
    in.expect("(");
    const Value value = parse_value(draft);
    in.expect(")");
    return value;
  }
  if (in.at("(")) in.refuse(start, "page-table entries");
  if (start.kind == Token::Kind::word || in.at("&")) return parse_address(draft);
  const Value value = parse_number(draft);
  if (in.at(":")) in.refuse(start, "the address of code");
  return value;
}

int declare_location(Draft& draft, const Token& name, const DeclaredType& declared) {
  if (declared.type.bits == 0 || declared.is_auto)
    draft.in.fail(name, fmt::format("'{}' needs an integer's or a pointer's type", name.text));
  const int index = location_index(draft, name);
  draft.test.locations[index].type = declared.type;
  draft.typed.emplace(-1, index);
  draft.atomic_levels[index] = declared.atomic_levels;
  return index;
}

void make_array(Draft& draft, const Token& name, int location, Value size) {
  Location& array = draft.test.locations[location];
  if (array.is_array) draft.in.fail(name, declare_arrays_once);
  if (size < 1 || size > limits::cells - cell_count(draft.test) + 1)
    draft.in.fail(
        name, fmt::format("an array needs at least one element, and the limit for a test is {} in all", limits::cells));
  array.is_array = true;
  array.initial.resize(size);
}

void parse_initial_state(Draft& draft) {
  Scanner& in = draft.in;
  in.expect("{");
  while (!in.accept("}")) {
    if (in.accept(";")) continue;
    auto declared = parse_type(in);
    if (declared) declared = parse_stars(in, *declared);
    const auto thread = thread_number(in.peek());
    if (in.at("%")) {
      parse_symbolic_register(draft);
    } else if (thread && in.peek_second().text == ":") {
      parse_register(draft, *thread, declared);
    } else {
      parse_location(draft, declared);
    }
    if (!in.at("}") && !in.accept(";") && !in.accept(",")) in.fail_expected("';' or '}'");
  }
  in.accept(";");
}

}  // namespace fenceline::language
