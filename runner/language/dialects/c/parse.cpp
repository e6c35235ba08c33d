// The top level of a C test: threads, helper functions and globals.
#include <fmt/format.h>

#include "base/support/lookup.hpp"
#include "language/dialects/c/c.hpp"
#include "language/dialects/c/flatten.hpp"
#include "language/dialects/c/parser.hpp"
#include "language/syntax/limits.hpp"

namespace fenceline::language {

namespace {

using Mode = Scanner::Mode;

// Linux's atomic_t is a structure, which no operator reads or writes atomically.
CType type_in(const CFile& file, IntType type, std::uint64_t atomic_levels) {
  return {type, file.language.mixes_pointers_and_numbers ? 0 : atomic_levels};
}

void add_global(CFile& file, const Token& name, int index) {
  const Location& location = file.draft.test.locations[index];
  const CType type = type_in(file, location.type, file.draft.atomic_levels.at(index));
  file.globals.push_back(&file.variables.emplace_back(
      Variable{.kind = location.is_array ? Variable::Kind::address : Variable::Kind::location,
               .name = name,
               .type = location.is_array ? pointer_to(type) : type,
               .location = index}));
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

Variable parse_thread_parameter(CFile& file, Thread& thread) {
  Scanner& in = file.draft.in;
  const Token first_word = in.peek();
  const auto base = parse_type(in);
  if (!base || base->is_auto) in.fail_expected("a parameter such as atomic_int* x");
  const DeclaredType declared = parse_stars(in, *base);
  const bool is_reference = in.accept("&");
  if (!is_reference && !declared.type.is_pointer())
    in.fail_expected("'*' or '&', since a parameter stands for a location");
  const Token name = in.expect_word("the parameter's name");
  const IntType type = is_reference ? declared.type : pointee(declared.type);
  if (type.bits == 0) in.refuse(name, "a void* parameter; name each location, with its type");
  if (find_named(thread.registers, name.text)) in.fail(name, fmt::format("'{}' is declared twice", name.text));

  const int index = location_index(file.draft, name);
  settle_type(file, name, index, type);
  thread.parameters.push_back({index, declared.is_volatile});
  if (base->atomic_levels != 0 && !is_reference && !declared.names_std_atomic && !type.is_pointer())
    file.draft.atomic_parameters.emplace(static_cast<int>(&thread - file.draft.test.threads.data()), index);
  return {.kind = is_reference ? Variable::Kind::location : Variable::Kind::address,
          .name = name,
          .type = type_in(file, declared.type, declared.atomic_levels),
          .location = index,
          .points_to_plain = !is_reference && !declared.names_std_atomic,
          .plain_type = base->atomic_levels == 0 ? std::optional(first_word) : std::nullopt};
}

Variable parse_helper_parameter(CFile& file) {
  Scanner& in = file.draft.in;
  const auto base = parse_type(in);
  if (!base) in.fail_expected("a parameter's type");
  const DeclaredType declared = parse_stars(in, *base);
  if (declared.type.bits == 0 || base->is_auto) in.fail_expected("an integer's or a pointer's type before this");
  Variable parameter{.kind = in.accept("&") ? Variable::Kind::reference : Variable::Kind::local,
                     .type = type_in(file, declared.type, declared.atomic_levels)};
  if (!in.at(",") && !in.at(")")) parameter.name = in.expect_word("the parameter's name");
  // As in C, an array is passed as a pointer, whatever size it names.
  if (parameter.kind == Variable::Kind::local && in.accept("[")) {
    if (!in.at("]")) in.take();
    in.expect("]");
    parameter.type = pointer_to(parameter.type);
  }
  return parameter;
}

template <class ParseOne>
std::vector<Variable*> parse_parameters(CFile& file, ParseOne parse_one) {
  Scanner& in = file.draft.in;
  std::vector<Variable*> parameters;
  in.expect("(");
  if (in.peek_second().text == ")") in.accept("void");
  while (!in.accept(")")) {
    if (!parameters.empty()) in.expect(",");
    Variable& parameter = file.variables.emplace_back(parse_one());
    const std::string_view name = parameter.name.text;
    if (!name.empty() &&
        std::ranges::any_of(parameters, [&](const Variable* other) { return other->name.text == name; }))
      in.fail(parameter.name, fmt::format("'{}' is declared twice", name));
    parameters.push_back(&parameter);
  }
  return parameters;
}

void parse_thread(CFile& file, std::string comment) {
  Scanner& in = file.draft.in;
  std::vector<Thread>& threads = file.draft.test.threads;
  const int number = count_of(file.threads);
  if (thread_number(in.peek()) != number)
    in.fail_expected(fmt::format("the thread P{}{}", number, number > 0 ? " or the final condition" : ""));
  if (number >= limits::threads)
    in.fail(in.peek(), fmt::format("the test has more than the limit of {} threads", limits::threads));
  if (number >= count_of(threads)) threads.emplace_back();
  threads[number].comment = std::move(comment);

  Function& function = file.threads.emplace_back(Function{.name = in.take(Mode::c_code)});
  function.parameters = parse_parameters(file, [&] { return parse_thread_parameter(file, threads[number]); });
  CParser parser{.file = file, .function = &function, .thread = number, .visible = function.parameters};
  function.body = parse_function_body(parser);
}

void skip_body(Scanner& in) {
  if (!in.at("{")) in.fail_expected("'{' or ';'");
  for (int depth = 0; depth != 1 || !in.at("}");) {
    if (in.peek().kind == Token::Kind::end) in.fail_expected("'}'");
    const std::string_view word = in.take().text;
    depth += (word == "{") - (word == "}");
  }
  in.take_comments();
}

bool have_same_types(const Function& a, const Function& b) {
  const auto same = [](const Variable* one, const Variable* other) {
    return one->kind == other->kind && one->type.value == other->type.value;
  };
  return a.result.value == b.result.value && std::ranges::equal(a.parameters, b.parameters, same);
}

void parse_helper(CFile& file, const DeclaredType& result) {
  Scanner& in = file.draft.in;
  const Token name = in.take(Mode::c_code);
  if (name.text == "main") in.fail(name, whole_program_advice);
  if (result.is_auto) in.refuse(name, "a function that returns auto");
  Function helper{name, type_in(file, result.type, result.atomic_levels),
                  parse_parameters(file, [&] { return parse_helper_parameter(file); })};
  if (!in.at(";")) {
    helper.unread_body = in;
    skip_body(in);
  }
  in.take(Mode::frame);

  Function* declared = find_first(file.helpers, [&](const Function& known) { return known.name.text == name.text; });
  if (declared && (!have_same_types(*declared, helper) || (declared->unread_body && helper.unread_body)))
    in.refuse(name, "two functions of one name");
  if (!declared) {
    file.helpers.push_back(std::move(helper));
  } else if (helper.unread_body) {
    *declared = std::move(helper);
  }
}

bool at_function(const Scanner& in) {
  if (in.peek().kind != Token::Kind::word || in.peek_second().text != "(") return false;
  Scanner ahead = in;
  ahead.take(Mode::c_code);
  ahead.take();
  return ahead.at(")") || at_type(ahead);
}

// As a node of the number kind.
Node parse_constant(CFile& file, IntType type) {
  CParser parser{file};
  const Node node = parse_value_for(parser, type);
  const std::optional<Value> value = constant_value(node);
  if (!value) parser.in.fail(node.first, "expected a constant, or the address of a location");
  return {.type = node.type, .value = *value};
}

// After a global's name and size: "= 1", "{1}", "(1)" or "= {1, 2}".
std::vector<Node> parse_constants(CFile& file, IntType type, bool is_array) {
  Scanner& in = file.draft.in;
  const bool is_assigned = in.accept("=");
  if (!is_assigned && !in.at("{") && !in.at("(")) return {};
  if (!in.accept("{")) {
    if (is_array) in.fail_expected("'{'");
    return {parse_constant(file, type)};
  }
  std::vector<Node> values;
  while (!in.at("}")) {
    const bool is_braced = in.accept("{");
    values.push_back(parse_constant(file, type));
    if (is_braced) in.expect("}");
    if (!in.accept(",")) break;
  }
  in.expect("}");
  if (values.empty()) values.push_back({.type = {int_type}});
  return values;
}

void set_initial_values(Draft& draft, const Token& name, int index, const std::vector<Node>& values) {
  Location& location = draft.test.locations[index];
  if (values.size() > location.initial.size())
    draft.in.fail(name, fmt::format("'{}' has too many initial values", name.text));
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (location.initial[i] != 0 && location.initial[i] != values[i].value)
      draft.in.fail(name, fmt::format("'{}' has another value in the initial state", name.text));
    location.initial[i] = values[i].value;
  }
}

void parse_global(CFile& file, const DeclaredType& declared) {
  Draft& draft = file.draft;
  Scanner& in = draft.in;
  if (in.peek().kind != Token::Kind::word) in.fail_expected("a name");
  const Token name = in.take(Mode::c_code);
  // Those from the initial state have no place.
  if (std::ranges::any_of(
          file.globals, [&](const Variable* other) { return other->name.text == name.text && other->name.offset > 0; }))
    in.fail(name, fmt::format("'{}' is declared twice", name.text));
  const bool is_array = in.accept("[");
  const bool has_size = is_array && !in.at("]");
  const Value size = has_size ? parse_constant(file, int_type).value : 0;
  if (is_array) in.expect("]");
  const std::vector<Node> values = parse_constants(file, declared.is_auto ? long_type : declared.type, is_array);

  const CType type = declared.is_auto && values.size() == 1 ? values[0].type : type_of(declared);
  if (declared.is_const && !is_array && !type.is_pointer() && !type.is_void() && values.size() == 1) {
    file.globals.push_back(&file.variables.emplace_back(Variable{
        .kind = Variable::Kind::constant, .name = name, .type = type, .value = wrap(values[0].value, type.value)}));
    return;
  }
  if (const Location* known = find_named(draft.test.locations, name.text))
    settle_type(file, name, static_cast<int>(known - draft.test.locations.data()), declared.type);
  const int index = declare_location(draft, name, declared);
  if (is_array) make_array(draft, name, index, has_size ? size : count_of(values));
  set_initial_values(draft, name, index, values);
  add_global(file, name, index);
}

void parse_globals(CFile& file, const DeclaredType& base, const DeclaredType& first) {
  Scanner& in = file.draft.in;
  parse_global(file, first);
  while (in.accept(",")) parse_global(file, parse_stars(in, base));
  if (!in.at(";")) in.fail_expected("';'");
  in.take(Mode::frame);
}

bool at_thread(const Scanner& in) {
  return in.peek().kind == Token::Kind::word && thread_number(in.peek()) && in.peek_second().text == "(";
}

void parse_definitions(CFile& file) {
  Scanner& in = file.draft.in;
  // Files for litmus7 keep their helpers in a second pair of braces.
  bool in_prelude = in.accept("{");
  while (file.threads.empty() || !at_final_part(in)) {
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
      parse_thread(file, std::move(comment));
      in.accept(";");
    } else if (at_function(in)) {
      parse_helper(file, declared);
    } else {
      parse_globals(file, *base, declared);
    }
  }
}

}  // namespace

void parse_threads_in(const Language& language, Draft& draft) {
  CFile file{draft, language};
  // In herd7, a location's name is always its address. But a declared one that is used by name is a global to
  // anyone else.
  std::deque<std::string> names;
  for (const auto& [index, levels] : draft.atomic_levels)
    if (!language.mixes_pointers_and_numbers)
      add_global(file, {.text = names.emplace_back(draft.test.locations[index].name)}, index);

  parse_definitions(file);
  require_thread_count(draft, count_of(file.threads));
  for (int thread = 0; thread < count_of(file.threads); ++thread) flatten_thread(file, thread);
  if (language.finish) language.finish(file);
}

}  // namespace fenceline::language
