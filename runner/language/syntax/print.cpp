#include "language/syntax/print.hpp"

#include <fmt/format.h>

#include <array>

#include "base/support/lookup.hpp"
#include "language/syntax/grammar.hpp"

namespace fenceline::language {
namespace {

using Kind = Proposition::Kind;

struct Connectives {
  std::string_view all, any, negation;
  bool brackets;
};

constexpr Connectives symbols{" /\\ ", " \\/ ", "~", true};
constexpr Connectives words{" and ", " or ", "not ", false};

std::string proposition_text(const Test& test, const Proposition& proposition, const Connectives& style,
                             bool nested = false) {
  if (proposition.kind == Kind::negation)
    return fmt::format("{}({})", style.negation, proposition_text(test, proposition.parts[0], style));
  if (proposition.kind >= Kind::equals_value) {
    const Observed& observed = test.observed[proposition.observed];
    std::string name = name_of(test, observed);
    if (!style.brackets && name.starts_with('[')) name = name.substr(1, name.size() - 2);
    return fmt::format("{}={}", name,
                       proposition.kind == Kind::equals_value
                           ? value_text(test, proposition.value, type_of(test, observed))
                           : name_of(test, test.observed[proposition.value]));
  }
  if (proposition.parts.empty()) return proposition.kind == Kind::all ? "true" : "false";
  Strings parts;
  for (const Proposition& part : proposition.parts)
    parts.push_back(proposition_text(test, part, style, part.kind != proposition.kind));
  const std::string text = join(parts, proposition.kind == Kind::all ? style.all : style.any);
  return nested ? fmt::format("({})", text) : text;
}

bool names(const Proposition& proposition, int observed) {
  return (proposition.kind >= Kind::equals_value && proposition.observed == observed) ||
         (proposition.kind == Kind::equals_observed && proposition.value == observed) ||
         std::ranges::any_of(proposition.parts, [&](const Proposition& part) { return names(part, observed); });
}

bool is_declared_in_body(const Thread& thread, int reg) {
  bool found = false;
  for_each_statement(thread.body,
                     [&](const Statement& statement) { found |= statement.declares && statement.target == reg; });
  return found;
}

std::string initial_state(const Test& test) {
  Strings items;
  for (const Location& location : test.locations) {
    if (location.is_hidden) continue;
    Strings values;
    for (const Value value : location.initial) values.push_back(value_text(test, value, location.type));
    if (location.is_array) {
      items.push_back(fmt::format("{} {}[{}] = {{{}}};", type_name(location.type), location.name, values.size(),
                                  join(values, ", ")));
    } else if (location.type == int_type) {
      items.push_back(fmt::format("[{}] = {};", location.name, values[0]));
    } else {
      items.push_back(fmt::format("{} {} = {};", type_name(location.type), location.name, values[0]));
    }
  }
  for (int t = 0; t < count_of(test.threads); ++t) {
    const Thread& thread = test.threads[t];
    for (int r = 0; r < count_of(thread.registers); ++r) {
      const Register& reg = thread.registers[r];
      const std::string type = reg.type == int_type ? "" : type_name(reg.type) + " ";
      const bool is_implied = test.dialect->is_assembly() ? type.empty() : is_declared_in_body(thread, r);
      if (!reg.is_hidden && (reg.initial != 0 || !is_implied))
        items.push_back(fmt::format("{}{}:{} = {};", type, t, reg.name, value_text(test, reg.initial)));
    }
  }
  const std::string line = join(items, " ");
  return line.size() < 76 ? fmt::format("{{ {} }}\n", line) : fmt::format("{{\n  {}\n}}\n", join(items, "\n  "));
}

std::string final_part(const Test& test) {
  Strings extra;
  for (int i = 0; i < count_of(test.observed); ++i) {
    if (!test.observed[i].shown || names(test.condition, i)) continue;
    const std::string name = name_of(test, test.observed[i]);
    extra.push_back(name.starts_with('[') ? name.substr(1, name.size() - 2) : name);
  }
  std::string text = extra.empty() ? "" : fmt::format("locations [{};]\n", join(extra, "; "));
  if (test.filter.kind != Kind::all || !test.filter.parts.empty())
    text += fmt::format("filter ({})\n", proposition_text(test, test.filter, symbols));
  return text + condition_text(test) + "\n";
}

std::string header_lines(const Test& test) {
  std::string text;
  const auto add = [&](std::string_view key, const std::string& value) {
    if (!value.empty()) text += fmt::format("{}={}\n", key, value);
  };
  add("Title", test.title);
  add("Question", test.question);
  for (int thread = 0; thread < count_of(test.brief); ++thread) add(fmt::format("Brief{}", thread), test.brief[thread]);
  add("Forbidden", test.forbidden_name);
  int number = 0;
  for (const auto& [state, name] : test.outcome_names)
    add(fmt::format("Outcome{}", ++number), fmt::format("{} {}", state, name));
  return text;
}

void strip_comments(Block& block) {
  std::erase_if(block, [](const Statement& statement) { return statement.kind == Statement::Kind::comment; });
  for (Statement& statement : block) {
    statement.comment.clear();
    strip_comments(statement.body);
    strip_comments(statement.other);
  }
}

}  // namespace

// herd7 reads only this kind of comment outside threads, so brackets in the text are spaced apart.
std::string comment_block(const std::string& text) {
  if (text.empty()) return "";
  const std::string safe = replace_all(replace_all(text, "(*", "( *"), "*)", "* )");
  return fmt::format("(* {} *)\n", replace_all(replace_all(safe, "\n", "\n   "), "\n   \n", "\n\n"));
}

std::string type_name(IntType type) {
  if (type.is_pointer()) return type_name(pointee(type)) + "*";
  if (type.bits == 0) return "void";
  if (type == int_type) return "int";
  if (type.bits == 1) return "bool";
  return fmt::format("{}int{}_t", type.is_signed ? "" : "u", type.bits);
}

std::string condition_text(const Test& test) {
  constexpr std::array quantifiers{"exists", "~exists", "forall"};
  const char* quantifier = quantifiers.at(static_cast<std::size_t>(test.quantifier));
  return fmt::format("{} ({})", quantifier, proposition_text(test, test.condition, symbols));
}

std::string forbidden_text(const Test& test) {
  std::string text = proposition_text(test, test.condition, words);
  if (test.quantifier != Quantifier::forall) return text;
  return text == "true" ? "nothing" : fmt::format("anything but {}", text);
}

std::string print_litmus(const Test& test) {
  return fmt::format("{} {}\n{}\n{}\n{}{}{}", test.dialect->first_word, test.name,
                     comment_block(test.description) + header_lines(test), initial_state(test),
                     test.dialect->grammar->print_threads(test), comment_block(test.footnote), final_part(test));
}

std::string canonical_text(Test test) {
  test.name = "test";
  test.description = test.footnote = test.forbidden_name = test.title = test.question = "";
  test.brief.clear();
  test.outcome_names.clear();
  for (Thread& thread : test.threads) {
    thread.comment.clear();
    strip_comments(thread.body);
  }
  return print_litmus(test);
}

std::string line_text(const Test& test, int thread, int line) {
  return test.dialect->grammar->line_text(test, test.threads[thread], line);
}

}  // namespace fenceline::language
