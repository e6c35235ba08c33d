// What follows the threads: locations [...], filter, and the final condition.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <numeric>
#include <tuple>

#include "base/support/lookup.hpp"
#include "language/syntax/draft.hpp"

namespace fenceline::language {
namespace {

using Kind = Proposition::Kind;

bool mentions(const Thread& thread, int reg) {
  bool found = std::ranges::any_of(thread.code, [&](const Instruction& instruction) {
    const RegisterUse use = register_use(instruction);
    return has(use.read, reg) || has(use.written, reg);
  });
  for_each_statement(thread.body, [&](const Statement& statement) {
    found |= statement.kind == Statement::Kind::assign && statement.target == reg;
    for_each_expr(statement.expr,
                  [&](const Expr& expr) { found |= expr.kind == Expr::Kind::local && expr.index == reg; });
  });
  return found;
}

bool is_used(const Test& test, const Observed& observed) {
  if (!observed.in_memory()) return mentions(test.threads[observed.thread], observed.index);
  return std::ranges::any_of(test.threads, [&](const Thread& thread) {
    const LocationUse use = location_use(test, thread)[observed.index];
    return use.read || use.written;
  });
}

Observed parse_observed_register(Draft& draft, int thread) {
  Scanner& in = draft.in;
  const int threads = count_of(draft.test.threads);
  if (thread >= threads)
    in.fail(in.peek(), fmt::format("there is no thread {}: the last one is P{}", thread, threads - 1));
  in.take();
  in.expect(":");
  const Token name = take_register_name(in);
  if (draft.ambiguous_names.contains({thread, std::string(name.text)}))
    in.fail(name, fmt::format("'{}' names more than one thing in P{}; give each a name of its own", name.text, thread));
  const int index = register_index(draft, thread, name);
  if (const auto targets = draft.final_addresses.find({thread, index}); targets != draft.final_addresses.end()) {
    IntType& type = draft.test.threads[thread].registers[index].type;
    if (type.bits < 64) type = long_type;
    for (const int location : targets->second) draft.test.locations[location].escapes = true;
  }
  return {.thread = thread, .index = index};
}

Observed parse_observed_memory(Draft& draft) {
  Scanner& in = draft.in;
  const bool bracketed = in.accept("[");
  const Token name = in.expect_word("a register such as 0:r0, or a location");
  if (in.at("(")) in.refuse(name, fmt::format("'{}(...)' in a condition (faults and page tables)", name.text));
  Observed observed{.index = location_index(draft, name)};
  const Location& location = draft.test.locations[observed.index];
  if (location.is_array) {
    in.expect("[");
    const Value element = in.expect_number();
    if (element < 0 || element >= count_of(location.initial))
      in.fail(name, fmt::format("{} has no element {}", name.text, element));
    observed.element = static_cast<int>(element);
    in.expect("]");
  }
  if (bracketed) in.expect("]");
  return observed;
}

bool at_register(const Scanner& in) { return thread_number(in.peek()) && in.peek_second().text == ":"; }

// A condition's r0 is a location, but its author may have meant a thread's variable.
std::string hint_at_variable(const Test& test, const Observed& unused) {
  for (int thread = 0; thread < count_of(test.threads) && unused.in_memory(); ++thread) {
    const std::string& name = test.locations[unused.index].name;
    if (find_named(test.threads[thread].registers, name))
      return fmt::format("; for P{0}'s own {1}, write {0}:{1}", thread, name);
  }
  return "";
}

int parse_observed(Draft& draft, bool shown) {
  const Token start = draft.in.peek();
  Observed wanted = at_register(draft.in) ? parse_observed_register(draft, thread_number(start).value_or(0))
                                          : parse_observed_memory(draft);
  auto& observed = draft.test.observed;
  if (Observed* known = find_first(observed, [&](const Observed& o) {
        return o.thread == wanted.thread && o.index == wanted.index && o.element == wanted.element;
      })) {
    known->shown |= shown;
    return static_cast<int>(known - observed.data());
  }
  if (!is_used(draft.test, wanted))
    draft.warnings.push_back(fmt::format(
        "{}: the condition names {}, which the program never uses, so it keeps its initial value{}",
        place_text(draft.in.place_of(start)), name_of(draft.test, wanted), hint_at_variable(draft.test, wanted)));
  wanted.shown = shown;
  observed.push_back(wanted);
  return count_of(observed) - 1;
}

Proposition negation(Proposition part) {
  Proposition result{.kind = Kind::negation};
  result.parts.push_back(std::move(part));
  return result;
}

Proposition parse_comparison(Draft& draft, bool shown) {
  Scanner& in = draft.in;
  Proposition atom{.kind = Kind::equals_value, .observed = parse_observed(draft, shown)};
  const bool negated = in.accept("!=") || in.accept("<>");
  if (!negated && !in.accept("=") && !in.accept("==")) in.fail_expected("'=' or '!='");
  const Token start = in.peek();
  if (at_register(in)) {
    atom.kind = Kind::equals_observed;
    atom.value = parse_observed(draft, shown);
  } else if (start.kind == Token::Kind::word || in.at("&")) {
    const std::size_t locations = draft.test.locations.size();
    atom.value = parse_value(draft);
    if (draft.test.locations.size() > locations)
      in.fail(start, fmt::format("there is no location '{}' to take the address of", draft.test.locations.back().name));
  } else {
    const IntType type = type_of(draft.test, draft.test.observed[atom.observed]);
    const Value value = in.expect_number();
    // -1 and 0xffffffff name the same 32 bits; a value that is too wide must not be cut down until it matches.
    const bool fits =
        type.bits > 1 && (wrap(value, {type.bits, true}) == value || wrap(value, {type.bits, false}) == value);
    atom.value = fits ? wrap(value, type) : value;
  }
  return negated ? negation(std::move(atom)) : atom;
}

Proposition parse_proposition(Draft& draft, bool shown);

Proposition parse_factor(Draft& draft, bool shown) {
  Scanner& in = draft.in;
  const Scanner::Nesting nesting(in);
  if (in.accept("~") || in.accept("!") || in.accept_any_case("not")) return negation(parse_factor(draft, shown));
  if (in.accept("true")) return {.kind = Kind::all};
  if (in.accept("false")) return {.kind = Kind::any};
  if (!in.accept("(")) return parse_comparison(draft, shown);
  Proposition inner = parse_proposition(draft, shown);
  if (!in.accept(")")) in.fail_expected("'/\\', '\\/' or ')'");
  return inner;
}

Proposition parse_chain(Draft& draft, bool shown, Kind kind) {
  Proposition chain{.kind = kind};
  do {
    chain.parts.push_back(kind == Kind::any ? parse_chain(draft, shown, Kind::all) : parse_factor(draft, shown));
  } while (draft.in.accept(kind == Kind::any ? "\\/" : "/\\"));
  if (chain.parts.size() == 1) return std::move(chain.parts[0]);
  return chain;
}

Proposition parse_proposition(Draft& draft, bool shown) {
  Proposition premise = parse_chain(draft, shown, Kind::any);
  if (!draft.in.accept("=>")) return premise;
  const Scanner::Nesting nesting(draft.in);
  return {.kind = Kind::any, .parts = {negation(std::move(premise)), parse_proposition(draft, shown)}};
}

void parse_locations(Draft& draft) {
  Scanner& in = draft.in;
  in.expect("[");
  while (!in.accept("]")) {
    parse_observed(draft, true);
    if (!in.at("]") && !in.accept(";") && !in.accept(",")) in.fail_expected("';' or ']'");
  }
}

std::optional<Quantifier> parse_quantifier(Scanner& in) {
  if (in.accept("~") || in.accept_any_case("not")) {
    if (!in.accept_any_case("exists")) in.fail_expected("'exists'");
    return Quantifier::not_exists;
  }
  if (in.accept_any_case("exists") || in.accept_any_case("final")) return Quantifier::exists;
  if (in.accept_any_case("forall")) return Quantifier::forall;
  return std::nullopt;
}

// Old files list what each model expects after "with", and orders for other tools between << and >>.
void skip_notes_for_other_tools(Scanner& in) {
  if (in.accept("with")) {
    while (in.peek().kind == Token::Kind::word) {
      in.take();
      in.expect(":");
      if (!parse_quantifier(in)) in.fail_expected("'exists', '~exists' or 'forall'");
      in.accept(";");
    }
  }
  while (in.at("<<")) {
    while (!in.accept(">>")) {
      if (in.peek().kind == Token::Kind::end) in.fail_expected("'>>'");
      in.take_until(">");
    }
  }
}

void renumber(Proposition& proposition, const std::vector<int>& new_index) {
  if (proposition.kind >= Kind::equals_value) proposition.observed = new_index[proposition.observed];
  if (proposition.kind == Kind::equals_observed) proposition.value = new_index[proposition.value];
  for (Proposition& part : proposition.parts) renumber(part, new_index);
}

void sort_observed(Test& test) {
  const auto key = [&](int i) {
    const Observed& o = test.observed[i];
    const std::string& name =
        o.in_memory() ? test.locations[o.index].name : test.threads[o.thread].registers[o.index].name;
    const bool numbered = !o.in_memory() && test.dialect->grammar->sorts_registers_by_number;
    return std::tuple(o.in_memory(), o.thread, numbered ? name.size() : 0, std::string_view(name), o.element);
  };
  std::vector<int> order(test.observed.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](int a, int b) { return key(a) < key(b); });
  std::vector<Observed> sorted;
  std::vector<int> new_index(order.size());
  for (const int old : order) {
    new_index[old] = count_of(sorted);
    sorted.push_back(test.observed[old]);
  }
  test.observed = sorted;
  renumber(test.filter, new_index);
  renumber(test.condition, new_index);
}

}  // namespace

bool at_final_part(const Scanner& in) {
  constexpr std::array<std::string_view, 7> openers{"locations", "filter", "exists", "forall", "final", "~", "<<"};
  const std::string word = lower_case(in.peek().text);
  return in.peek().kind == Token::Kind::end || (has(openers, word) && in.peek_second().text != ":") ||
         (word == "not" && in.peek_second().text == "exists");
}

void parse_final_part(Draft& draft) {
  Scanner& in = draft.in;
  Test& test = draft.test;
  if (in.accept_any_case("locations")) parse_locations(draft);
  in.accept(";");
  if (in.accept_any_case("filter")) test.filter = parse_proposition(draft, false);
  in.accept(";");
  if (const auto quantifier = parse_quantifier(in)) {
    test.quantifier = *quantifier;
    test.condition = parse_proposition(draft, true);
    in.accept(";");
  } else {
    draft.warnings.push_back(fmt::format("{}: the test has no condition, so no outcome counts as forbidden",
                                         place_text(in.place_of(in.peek()))));
  }
  test.footnote = take_comment_text(in);
  skip_notes_for_other_tools(in);
  if (in.peek().kind != Token::Kind::end)
    in.fail_expected("one final condition, such as exists (...), and then the end of the file");
  sort_observed(test);
}

}  // namespace fenceline::language
