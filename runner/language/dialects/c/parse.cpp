// The top level of a C test: threads, helper functions and globals.
#include <fmt/format.h>

#include "base/support/lookup.hpp"
#include "language/dialects/c/c.hpp"
#include "language/dialects/c/scope.hpp"
#include "language/syntax/limits.hpp"

namespace fenceline::language {
namespace {

using Mode = Scanner::Mode;

Term global_term(const Draft& draft, int index) {
  const Location& location = draft.test.locations[index];
  if (location.is_array) return {address(draft.test, index)};
  return object_at({.kind = Expr::Kind::place, .type = location.type, .index = index},
                   draft.atomic_locations.contains(index));
}

void settle_type(CFile& file, const Token& name, int index, IntType type) {
  Location& location = file.draft.test.locations[index];
  const bool is_first = file.draft.typed.emplace(-1, index).second;
  if (!is_first && location.type != type) {
    if (!file.language.mixes_pointers_and_numbers)
      file.draft.in.refuse(name, fmt::format("mixed sizes or signs: '{}' has another type elsewhere", name.text));
    file.has_mixed_types = true;
    if (location.is_array) return;
  }
  location.type = type;
}

void parse_parameter(CScope& scope) {
  Scanner& in = scope.in;
  Draft& draft = scope.file.draft;
  const auto base = parse_type(in);
  if (!base) in.fail_expected("a parameter such as atomic_int* x");
  const DeclaredType declared = parse_stars(in, *base);
  const bool is_reference = in.accept("&");
  if (!is_reference && !declared.type.is_pointer())
    in.fail_expected("'*' or '&', since a parameter stands for a location");
  const Token name = in.expect_word("the parameter's name");
  const IntType type = is_reference ? declared.type : pointee(declared.type);
  if (type.bits == 0) in.refuse(name, "a void* parameter; name each location, with its type");
  if (find_named(scope.function().names, name.text) || find_named(scope.registers(), name.text))
    in.fail(name, fmt::format("'{}' is declared twice", name.text));

  const int index = location_index(draft, name);
  settle_type(scope.file, name, index, type);
  draft.test.threads[scope.thread].parameters.push_back({index, declared.is_volatile});
  const Expr pointer = address(draft.test, index);
  if (!base->is_atomic) scope.plain_parameters.insert(index);
  if (declared.names_std_atomic) scope.std_atomics.insert(index);
  scope.function().names.push_back(
      {name.text, is_reference ? object_at(target_of(scope, name, pointer), declared.is_atomic) : Term{pointer}});
}

// A global that the thread uses becomes a parameter, and a location whose address it takes may be pointed to.
void note_locations(CScope& scope) {
  Thread& thread = scope.test().threads[scope.thread];
  for_each_statement(thread.body, [&](const Statement& statement) {
    for_each_expr(statement.expr, [&](const Expr& expr) {
      const bool is_address = expr.kind == Expr::Kind::address;
      if (is_address && !expr.args.empty())
        scope.in.refuse(scope.in.token_at_line(statement.line),
                        "a pointer to a variable of a thread; declare it in the initial state");
      if (!is_address && (expr.kind != Expr::Kind::place || expr.index == by_pointer)) return;
      scope.test().locations[expr.index].escapes |= is_address;
      if (std::ranges::count(thread.parameters, expr.index, &Parameter::location) == 0)
        thread.parameters.push_back({expr.index});
    });
  });
}

void parse_thread(CFile& file, int thread, std::string comment) {
  Draft& draft = file.draft;
  Scanner& in = draft.in;
  if (thread_number(in.peek()) != thread)
    in.fail_expected(fmt::format("the thread P{}{}", thread, thread > 0 ? " or the final condition" : ""));
  if (thread >= limits::threads)
    in.fail(in.peek(), fmt::format("the test has more than the limit of {} threads", limits::threads));
  if (thread >= count_of(draft.test.threads)) draft.test.threads.emplace_back();
  draft.test.threads[thread].comment = std::move(comment);
  in.take(Mode::c_code);

  CScope scope{file, thread};
  for (const int location : draft.atomic_locations)
    if (draft.test.locations[location].is_array && has(file.declared_outside_braces, location))
      scope.std_atomics.insert(location);
  in.expect("(");
  if (in.peek_second().text == ")") in.accept("void");
  while (!in.at(")")) {
    if (!scope.function().names.empty()) in.expect(",");
    parse_parameter(scope);
  }
  in.expect(")");
  in.expect("{");
  scope.block = &draft.test.threads[thread].body;
  parse_function_body(scope);
  note_locations(scope);
  in.take(Mode::frame);
}

void parse_helper_parameters(Scanner& in, Helper& helper) {
  in.expect("(");
  if (in.peek_second().text == ")") in.accept("void");
  while (!in.at(")")) {
    if (!helper.parameters.empty()) in.expect(",");
    const auto base = parse_type(in);
    if (!base) in.fail_expected("a parameter's type");
    const IntType type = parse_stars(in, *base).type;
    if (type.bits == 0 || base->is_auto) in.fail_expected("an integer's or a pointer's type before this");
    const bool is_reference = in.accept("&");
    helper.parameters.push_back({in.expect_word("the parameter's name").text, type, is_reference});
  }
  in.expect(")");
}

// Passes over the body, and notes what a call needs to know before it reads that.
void skim_helper_body(Scanner& in, Helper& helper) {
  if (!in.at("{")) in.fail_expected("'{'");
  helper.body = in;
  helper.only_returns = in.peek_second().text == "return" && helper.result.bits > 0;
  std::string_view before;
  int semicolons = 0;
  for (int depth = 0; depth != 1 || !in.at("}");) {
    if (in.peek().kind == Token::Kind::end) in.fail_expected("'}'");
    const std::string_view word = in.take().text;
    depth += (word == "{") - (word == "}");
    semicolons += word == ";";
    const std::string_view after = in.peek().text;
    const bool is_assigned =
        after.ends_with('=') && !has(std::array<std::string_view, 4>{"==", "!=", "<=", ">="}, after) && before != "*";
    if (HelperParameter* parameter = find_named(helper.parameters, word))
      parameter->is_changed |=
          is_assigned || after == "++" || after == "--" || before == "++" || before == "--" || before == "&";
    before = word;
  }
  helper.only_returns &= semicolons == 1;
  in.take(Mode::frame);
  in.take_comments();
}

void parse_helper(CFile& file, const DeclaredType& result) {
  Scanner& in = file.draft.in;
  const Token name = in.take(Mode::c_code);
  if (name.text == "main") in.fail(name, whole_program_advice);
  if (result.is_auto) in.refuse(name, "a function that returns auto");
  if (find_named(file.helpers, name.text)) in.refuse(name, "two functions of one name");
  Helper helper{name.text, result.type, {}, in};
  parse_helper_parameters(in, helper);
  skim_helper_body(in, helper);
  file.helpers.push_back(std::move(helper));
}

bool at_function(const Scanner& in) {
  if (in.peek().kind != Token::Kind::word || in.peek_second().text != "(") return false;
  Scanner ahead = in;
  ahead.take(Mode::c_code);
  ahead.take();
  return ahead.at(")") || at_type(ahead);
}

void parse_globals(CFile& file, const DeclaredType& base, DeclaredType declared) {
  Draft& draft = file.draft;
  for (;; declared = parse_stars(draft.in, base)) {
    const std::string_view name = draft.in.peek().text;
    if (declared.is_const && !declared.type.is_pointer() && draft.in.peek_second().text == "=") {
      draft.in.take();
      draft.in.take();
      file.globals.push_back({name, {{.type = declared.type, .value = wrap(parse_value(draft), declared.type)}}});
    } else {
      const int index = parse_location(draft, declared);
      file.globals.push_back({name, global_term(draft, index)});
      file.declared_outside_braces.push_back(index);
    }
    if (!draft.in.accept(",")) break;
  }
  draft.in.expect(";");
}

bool at_thread(const Scanner& in) {
  return in.peek().kind == Token::Kind::word && thread_number(in.peek()) && in.peek_second().text == "(";
}

}  // namespace

void parse_threads_in(const Language& language, Draft& draft) {
  Scanner& in = draft.in;
  CFile file{draft, language};
  // In herd7, a location's name is always its address. But a declared one that is used by name is a global to
  // anyone else.
  Strings names;
  names.reserve(draft.test.locations.size());
  for (int index = 0; index < count_of(draft.test.locations) && !language.mixes_pointers_and_numbers; ++index)
    if (draft.typed.contains({-1, index}))
      file.globals.push_back({names.emplace_back(draft.test.locations[index].name), global_term(draft, index)});

  int count = 0;
  // Files for litmus7 keep their helpers in a second pair of braces.
  bool in_prelude = in.accept("{");
  while (count == 0 || !at_final_part(in)) {
    std::string comment = take_comment_text(in);
    if (in_prelude && in.accept("}")) {
      in_prelude = false;
      continue;
    }
    if (in.at("template") || in.at("namespace")) in.refuse(in.peek(), fmt::format("'{}'", in.peek().text));
    if (in.at("using") && in.peek_second().text == "namespace") in.take_until(";");
    if (in.accept(";")) continue;
    const std::optional<DeclaredType> base = parse_type(in);
    const DeclaredType declared = base ? parse_stars(in, *base) : DeclaredType{};
    if (!base || at_thread(in)) {
      parse_thread(file, count++, std::move(comment));
      in.accept(";");
    } else if (at_function(in)) {
      parse_helper(file, declared);
    } else {
      parse_globals(file, *base, declared);
    }
  }
  require_thread_count(draft, count);
  if (language.finish) language.finish(file);
}

}  // namespace fenceline::language
