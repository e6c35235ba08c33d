#include "language/syntax/draft.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/support/lookup.hpp"
#include "language/syntax/limits.hpp"

namespace fenceline::language {

int location_index(Draft& draft, const Token& name) {
  auto& locations = draft.test.locations;
  if (const Location* known = find_named(locations, name.text)) return static_cast<int>(known - locations.data());
  // Words in assembly may hold a dot, for B.EQ; the initial state and the condition could never name such a location.
  if (contains(name.text, ".")) draft.in.fail(name, "expected a location's name, which has no '.'");
  if (cell_count(draft.test) >= limits::cells)
    draft.in.fail(name, fmt::format("the test has more than the limit of {} locations", limits::cells));
  locations.push_back({.name = std::string(name.text), .type = draft.default_type});
  return count_of(locations) - 1;
}

int register_index(Draft& draft, int thread, const Token& name) {
  const Dialect& dialect = *draft.test.dialect;
  const std::optional<RegisterName> whole = dialect.grammar->register_named(name.text);
  if (!whole || whole->name.empty())
    draft.in.fail(name, fmt::format("'{}' is not a general-purpose register of {}", name.text, dialect.name));
  auto& registers = draft.test.threads[thread].registers;
  if (const Register* known = find_named(registers, whole->name)) return static_cast<int>(known - registers.data());
  if (count_of(registers) >= limits::registers_per_thread)
    draft.in.fail(name,
                  fmt::format("P{} has more than the limit of {} variables", thread, limits::registers_per_thread));
  const Register* symbolic = find_named(draft.symbolic_registers, whole->name);
  registers.push_back(symbolic ? *symbolic : Register{.name = whole->name, .type = draft.default_type});
  return count_of(registers) - 1;
}

Token take_register_name(Scanner& in) {
  if (!in.at("%")) return in.expect_word("a register");
  Token name = in.take();
  if (in.peek().offset != name.offset + 1) in.fail_expected("a name right after the '%'");
  name.text = {name.text.data(), 1 + in.expect_word("a register").text.size()};
  return name;
}

std::optional<int> thread_number(const Token& token) {
  std::string_view digits = token.text;
  if (digits.starts_with('P') || digits.starts_with('p')) digits.remove_prefix(1);
  const auto number = parse_unsigned(digits);
  if (!number) return std::nullopt;
  return static_cast<int>(std::min<std::uint64_t>(*number, 1'000'000));
}

void require_thread_count(const Draft& draft, int count) {
  const int named = count_of(draft.test.threads);
  if (named > count)
    draft.in.fail(draft.in.peek(),
                  fmt::format("the initial state names thread {}, but the last one is P{}", named - 1, count - 1));
}

std::string take_comment_text(Scanner& in) {
  Strings lines;
  for (const Comment& comment : in.take_comments()) {
    for (const std::string& raw : split(trim(comment.text), '\n')) {
      std::string_view line = trim(raw);
      while (line == "*" || line.starts_with("* ")) line = trim(line.substr(1));
      lines.emplace_back(line);
    }
  }
  return std::string(trim(join(lines, "\n")));
}

}  // namespace fenceline::language
