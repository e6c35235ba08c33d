#include "language/syntax/parse.hpp"

#include <fmt/format.h>

#include <array>

#include "base/support/encoding.hpp"
#include "base/support/lookup.hpp"
#include "language/syntax/draft.hpp"
#include "language/syntax/print.hpp"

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
void parse_key_and_value(Scanner& in, Test& test) {
  const Token key = in.peek();
  const std::string_view line = in.take_until("\n");
  const std::string value = printable(trim(line.substr(line.find('=') + 1)));
  // herd7 takes each key only once, so one that repeats may have a number.
  const std::string_view stem = key.text.substr(0, key.text.find_last_not_of("0123456789") + 1);
  if (key.text == "Forbidden") test.forbidden_name = value;
  if (key.text == "Title") test.title = value;
  if (key.text == "Question") test.question = value;
  if (stem == "Brief") test.brief.push_back(value);
  if (const std::size_t end = value.rfind(';'); stem == "Outcome" && end != std::string::npos)
    test.outcome_names[join(split_words(value.substr(0, end + 1)), " ")] = trim(value.substr(end + 1));
  if (lower_case(key.text) == "variant")
    in.refuse(key, fmt::format("the herd7 variant '{}' (page tables, memory tags and the like)", value));
}

// A line of the description that is in curly quotes or in none. One that could be code is not.
bool is_prose(const Scanner& in) {
  if (in.peek().kind == Token::Kind::end) return false;
  Scanner ahead = in;
  const std::string_view line = trim(ahead.take_until("\n"));
  if (line.starts_with("“") || line.starts_with("„")) return true;
  return line.find_first_of("{}") == std::string_view::npos && !line.ends_with(';') && !thread_number(in.peek());
}

std::string_view without_curly_quotes(std::string_view line) {
  for (const std::string_view quote : {"“", "”", "„"}) {
    if (line.starts_with(quote)) line.remove_prefix(quote.size());
    if (line.ends_with(quote)) line.remove_suffix(quote.size());
  }
  return line;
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
      parse_key_and_value(in, test);
    } else if (in.peek().kind != Token::Kind::end && in.peek().line == name_line) {
      in.take();  // a second name, in brackets
    } else if (is_prose(in)) {
      description.emplace_back(without_curly_quotes(trim(in.take_until("\n"))));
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

// As in herd7, the access decides whether it is atomic, and not the type. In C it is the other way round.
void warn_of_plain_access_to_atomic(Draft& draft, std::string_view file) {
  std::string first;
  for (const std::pair<int, int>& parameter : draft.atomic_parameters)
    for_each_access(draft.test.threads[parameter.first].body, [&](const Expr& access, const Statement& statement) {
      if (!first.empty() || access.order != Order::plain || access.args[0].index != parameter.second) return;
      first = fmt::format(
          "{0}:{1}: in a litmus file *{2} is not an atomic access, even on an atomic_int; write atomic_load({2}) or "
          "atomic_store({2}, VALUE)",
          file, statement.line, draft.test.locations[parameter.second].name);
    });
  if (!first.empty()) draft.warnings.push_back(first);
}

}  // namespace

Parsed parse_in_one_of(Dialects dialects, std::string_view bytes, std::string_view file) {
  const std::string text = decode_text(bytes);
  const Dialect& dialect = *find_dialect(text, file, dialects);
  Parsed parsed = parse_in(dialect, text, file);
  if (!dialect.is_assembly()) parsed.test.file_bytes = std::make_shared<const std::string>(bytes);
  return parsed;
}

Parsed parse_in(const Dialect& dialect, std::string_view text, std::string_view file, std::vector<RepairSite>* sites) {
  const auto preprocess = dialect.grammar->preprocess;
  const Preprocessed read = preprocess ? preprocess(text, file) : Preprocessed{std::string(text)};
  Draft draft{
      .in = Scanner(read.text, file), .test = {.dialect = &dialect}, .source = text, .map = &read.map, .sites = sites};
  parse_header(draft);
  parse_initial_state(draft);
  dialect.grammar->parse_threads(draft);
  settle_initial_values(draft);
  parse_final_part(draft);
  warn_of_plain_access_to_atomic(draft, file);
  return {std::move(draft.test), std::move(draft.warnings)};
}

std::vector<int> lines_of_statements(const Test& test) {
  std::vector<int> lines;
  for (const Thread& thread : test.threads)
    for_each_statement(thread.body, [&](const Statement& statement) {
      if (statement.kind != Statement::Kind::comment) lines.push_back(statement.line);
    });
  return lines;
}

Test with_printed_lines(Test test) {
  Test printed = parse_in(*test.dialect, print_litmus(test), test.name).test;
  const std::vector<int> lines = lines_of_statements(printed);
  if (test.dialect->is_assembly() || lines.size() != lines_of_statements(test).size()) return printed;
  auto line = lines.begin();
  for (Thread& thread : test.threads)
    for_each_statement(thread.body, [&](Statement& statement) {
      if (statement.kind != Statement::Kind::comment) statement.line = *line++;
    });
  return test;
}

}  // namespace fenceline::language
