#include "language/syntax/parse.hpp"

#include <fmt/format.h>

#include <array>

#include "base/support/encoding.hpp"
#include "base/support/lookup.hpp"
#include "language/syntax/draft.hpp"

namespace fenceline::language {
namespace {

const Dialect* find_dialect(std::string_view text, std::string_view file, Dialects dialects) {
  const Scanner in(text, file);
  const std::string first_word = lower_case(in.peek().text);
  Strings names;
  for (const Dialect* dialect : dialects) {
    const auto claims = dialect->grammar->claims;
    if (first_word == lower_case(dialect->first_word) && (!claims || claims(text))) return dialect;
    add_once(names, std::string(dialect->first_word));
  }
  if (contains(text, "main(") || contains(text, "main (")) in.fail(in.peek(), whole_program_advice);
  constexpr std::array<std::string_view, 11> others{"ARM", "PPC", "MIPS",   "LISA", "BPF",   "JAVA",
                                                    "ASL", "PTX", "VULKAN", "CPP",  "OPENCL"};
  if (has(others, upper_case(in.peek().text)))
    in.refuse(in.peek(), fmt::format("the {} architecture{}; fenceline reads {}", in.peek().text,
                                     first_word == "ppc" ? " (POWER)" : "", join_in_words(names)));
  in.fail_expected(join_in_words(names, "or") + ", then the test's name");
}

// A header that changes what the test means must not be skipped like the rest.
void parse_key_and_value(Scanner& in) {
  const Token key = in.peek();
  const std::string_view line = in.take_until("\n");
  if (lower_case(key.text) == "variant")
    in.refuse(key, fmt::format("the herd7 variant '{}' (page tables, memory tags and the like)",
                               trim(line.substr(line.find('=') + 1))));
}

void parse_header(Draft& draft) {
  Scanner& in = draft.in;
  Test& test = draft.test;
  in.take();
  const int name_line = in.last_line();
  if (in.peek().kind == Token::Kind::end || in.peek().line != name_line || in.at("{"))
    in.fail_expected("the test's name");
  test.name = printable(in.take_until(" \t\n{"));
  if (test.name.ends_with(".litmus") && test.name.size() > 7) test.name.resize(test.name.size() - 7);

  Strings description;
  for (;;) {
    if (std::string comments = take_comment_text(in); !comments.empty()) description.push_back(std::move(comments));
    if (in.at("{")) break;
    if (in.peek().kind == Token::Kind::quoted) {
      const std::string_view quoted = in.take().text;
      for (const std::string& line : split(quoted.substr(1, quoted.size() - 2), '\n'))
        description.emplace_back(trim(line));
    } else if (in.peek().kind == Token::Kind::word && in.peek_second().text.starts_with('=')) {
      parse_key_and_value(in);
    } else if (in.peek().kind != Token::Kind::end && in.peek().line == name_line) {
      in.take();  // a second name, in brackets
    } else {
      in.fail_expected("'{' to open the initial state");
    }
  }
  test.description = trim(join(description, "\n"));
}

void settle_initial_values(Draft& draft) {
  Test& test = draft.test;
  const auto settle = [&](Value& value, IntType type, const std::string& name) {
    const std::optional<int> target = location_of(value);
    if (target && *target >= count_of(test.locations)) return;
    if (target && type.bits < 64)
      draft.in.fail(draft.in.peek(),
                    fmt::format("'{}' starts out with the address of '{}', so it needs a pointer's type", name,
                                test.locations[*target].name));
    if (target) test.locations[*target].escapes = true;
    value = wrap(value, type);
  };
  for (Location& location : test.locations)
    for (Value& value : location.initial) settle(value, location.type, location.name);
  for (Thread& thread : test.threads)
    for (Register& reg : thread.registers)
      if (!test.dialect->is_assembly()) settle(reg.initial, reg.type, reg.name);
}

}  // namespace

Parsed parse_in_one_of(Dialects dialects, std::string_view bytes, std::string_view file) {
  std::string text = decode_text(bytes);
  const Dialect* dialect = find_dialect(text, file, dialects);
  if (dialect->grammar->preprocess) text = dialect->grammar->preprocess(text, file);
  Draft draft{Scanner(text, file), {.dialect = dialect}};
  parse_header(draft);
  parse_initial_state(draft);
  dialect->grammar->parse_threads(draft);
  settle_initial_values(draft);
  parse_final_part(draft);
  return {std::move(draft.test), std::move(draft.warnings)};
}

}  // namespace fenceline::language
