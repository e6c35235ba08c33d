// The part in braces: { x = 1; int a[2] = {0, 1}; 0:X1 = x; }
#include <fmt/format.h>

#include "support/lookup.hpp"
#include "syntax/draft.hpp"
#include "syntax/limits.hpp"

namespace fenceline {
namespace {

void refuse_call(const Scanner& in, const Token& name) {
  if (!in.at("(")) return;
  const bool paging = name.text == "PTE" || name.text == "PA" || name.text == "TTD";
  in.refuse(name, fmt::format("{} ('{}(...)')", paging ? "page tables" : "macros in the initial state", name.text));
}

Value parse_number(Scanner& in) {
  if (in.accept("true")) return 1;
  if (in.accept("false")) return 0;
  if (in.at("(")) in.refuse(in.peek(), "page-table entries");
  const Token start = in.peek();
  if (start.kind == Token::Kind::word || in.at("&")) {
    refuse_call(in, in.take());
    in.refuse(start, "pointers kept in memory or in C variables");
  }
  const Value value = in.expect_number();
  if (in.at(":")) in.refuse(start, "the address of code");
  return value;
}

void parse_register(Draft& draft, int thread, const std::optional<DeclaredType>& declared) {
  Scanner& in = draft.in;
  if (thread >= limits::threads)
    in.fail(in.peek(), fmt::format("thread {} is past the limit of {} threads", thread, limits::threads));
  in.take();
  in.expect(":");
  if (thread >= count_of(draft.program.threads)) draft.program.threads.resize(thread + 1);
  const int index = register_index(draft, thread, in.expect_word("a register"));
  Register& reg = draft.program.threads[thread].registers[index];
  if (declared) {
    reg.type = declared->type;
    draft.typed.emplace(thread, index);
  }
  if (!in.accept("=")) return;
  if (draft.program.dialect->is_assembly() && (in.accept("&") || in.peek().kind == Token::Kind::word)) {
    const Token name = in.expect_word("a location");
    refuse_call(in, name);
    if (in.at(":")) in.refuse(name, "the address or encoding of code");
    reg.address_of = location_index(draft, name);
  } else {
    reg.initial = parse_number(in);
    if (!draft.program.dialect->is_assembly()) reg.initial = wrap(reg.initial, reg.type);
  }
}

void parse_location(Draft& draft, const std::optional<DeclaredType>& declared) {
  Scanner& in = draft.in;
  const bool bracketed = in.accept("[");
  const Token name = in.expect_word("a location, a register or '}'");
  refuse_call(in, name);
  if (bracketed) in.expect("]");
  const int index = location_index(draft, name);
  Location& location = draft.program.locations[index];
  if (declared) {
    location.type = declared->type;
    draft.typed.emplace(-1, index);
  }
  if (in.accept("[")) {
    if (draft.program.dialect->is_assembly()) in.refuse(name, "arrays in assembly tests (mixed-size accesses)");
    if (!declared || location.is_array)
      in.fail(name, "declare an array once, with its type and values: int a[2] = {0, 1}");
    const Value size = in.expect_number();
    if (size < 1 || size > limits::cells - cell_count(draft.program) + 1)
      in.fail(name,
              fmt::format("an array needs at least one element, and the limit for a test is {} in all", limits::cells));
    in.expect("]");
    location.is_array = true;
    location.initial.resize(size);
  }
  if (!in.accept("=")) return;
  if (!location.is_array) {
    location.initial[0] = parse_number(in);
    return;
  }
  in.expect("{");
  for (Value& element : location.initial) {
    if (in.at("}")) break;
    element = parse_number(in);
    if (!in.accept(",")) break;
  }
  in.expect("}");
}

}  // namespace

void parse_initial_state(Draft& draft) {
  Scanner& in = draft.in;
  in.expect("{");
  while (!in.accept("}")) {
    if (in.accept(";")) continue;
    if (in.at("%")) in.refuse(in.peek(), "symbolic registers such as %x0");
    const auto declared = parse_type(in);
    // Harmless on a register that holds an address; a pointer in memory is refused where it gets its value.
    if (declared) in.accept("*");
    const auto thread = thread_number(in.peek());
    if (thread && in.peek_second().text == ":") {
      parse_register(draft, *thread, declared);
    } else {
      parse_location(draft, declared);
    }
    if (!in.at("}") && !in.accept(";") && !in.accept(",")) in.fail_expected("';' or '}'");
  }
  in.accept(";");
}

}  // namespace fenceline
