#include "syntax/parse.hpp"

#include <fmt/format.h>

#include <array>

#include "support/encoding.hpp"
#include "support/lookup.hpp"
#include "syntax/draft.hpp"

namespace fenceline {
namespace {

const Dialect* parse_dialect(Scanner& in, Dialects dialects) {
  Strings names;
  for (const Dialect* dialect : dialects) {
    if (in.accept_any_case(lower_case(dialect->name))) return dialect;
    names.emplace_back(dialect->name);
  }
  constexpr std::array<std::string_view, 12> others{"ARM",  "PPC", "RISCV", "MIPS",   "LISA", "BPF",
                                                    "JAVA", "ASL", "PTX",   "VULKAN", "CPP",  "OPENCL"};
  if (has(others, upper_case(in.peek().text)))
    in.refuse(in.peek(), fmt::format("the {} architecture; fenceline reads {}", in.peek().text, join_in_words(names)));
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

void parse_header(Draft& draft, Dialects dialects) {
  Scanner& in = draft.in;
  Program& program = draft.program;
  program.dialect = parse_dialect(in, dialects);
  const int name_line = in.last_line();
  if (in.peek().kind == Token::Kind::end || in.peek().line != name_line || in.at("{"))
    in.fail_expected("the test's name");
  program.name = printable(in.take_until(" \t\n{"));
  if (program.name.ends_with(".litmus") && program.name.size() > 7) program.name.resize(program.name.size() - 7);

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
  program.description = trim(join(description, "\n"));
}

}  // namespace

Parsed parse_in_one_of(Dialects dialects, std::string_view bytes, std::string_view file) {
  const std::string text = decode_text(bytes);
  Draft draft{Scanner(text, file)};
  parse_header(draft, dialects);
  parse_initial_state(draft);
  draft.program.dialect->grammar->parse_threads(draft);
  for (Location& location : draft.program.locations)
    for (Value& value : location.initial) value = wrap(value, location.type);
  parse_final_part(draft);
  return {std::move(draft.program), std::move(draft.warnings)};
}

}  // namespace fenceline
