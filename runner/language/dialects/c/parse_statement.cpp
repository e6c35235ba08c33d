// C statements, and the calls of helpers.
#include <fmt/format.h>

#include "base/support/lookup.hpp"
#include "language/dialects/c/scope.hpp"

namespace fenceline::language {
namespace {

constexpr std::size_t deepest_call = 8;

void parse_statement(CScope& scope);

void keep_comments(CScope& scope) {
  Block& block = *scope.block;
  for (const Comment& comment : scope.in.take_comments()) {
    for (const std::string& line : split(trim(comment.text), '\n')) {
      const bool beside = !block.empty() && block.back().line == comment.line && block.back().comment.empty();
      if (!beside) block.push_back({.line = comment.line});
      block.back().comment = trim(line);
    }
  }
}

void begin_expression(CScope& scope) {
  scope.operators = 0;
  scope.line = scope.in.peek().line;
}

Expr parse_test(CScope& scope) {
  scope.operators = 0;
  scope.in.expect("(");
  if (at_type(scope.in)) scope.in.refuse(scope.in.peek(), "a declaration inside a condition");
  Expr condition = parse_expression(scope);
  scope.in.expect(")");
  return condition;
}

Block parse_body(CScope& scope) {
  return collect(scope, [&] { parse_statement(scope); });
}

Block parse_loop_body(CScope& scope) {
  ++scope.function().loop_depth;
  Block body = parse_body(scope);
  --scope.function().loop_depth;
  return body;
}

// Unlocks the guards that a jump out of this many loops, or out of the function, leaves behind.
void leave_guards(CScope& scope, int loop_depth) {
  const auto guards = scope.function().guards;
  for (auto guard = guards.rbegin(); guard != guards.rend() && guard->loop_depth >= loop_depth; ++guard)
    add_statement(scope, unlock_statement(guard->mutex));
}

// A variable belongs to its whole thread, as in herd7, so that the condition can name it. The printer and the models
// would both misread one that hides another.
int declare_in_thread(CScope& scope, const Token& name, IntType type) {
  Scanner& in = scope.in;
  if (find_named(scope.function().names, name.text))
    in.fail(name, fmt::format("'{}' is a parameter already", name.text));
  const int target = register_index(scope.file.draft, scope.thread, name);
  if (has(scope.visible, target))
    in.fail(name, fmt::format("'{}' is declared twice; give this one another name", name.text));
  scope.visible.push_back(target);
  Register& reg = scope.registers()[target];
  if (!scope.file.draft.typed.emplace(scope.thread, target).second && reg.type != type) {
    if (!scope.file.language.mixes_pointers_and_numbers)
      in.fail(name, fmt::format("'{}' had another type before", name.text));
    scope.file.has_mixed_types = true;
  }
  reg.type = type;
  return target;
}

void parse_declarator(CScope& scope, const DeclaredType& base) {
  Scanner& in = scope.in;
  const DeclaredType declared = parse_stars(in, base);
  if (in.at("&")) in.refuse(in.peek(), "references inside a thread; use a pointer");
  const Token name = in.expect_word("a variable's name");
  if (in.at("[")) in.refuse(name, "arrays inside a thread; declare it in the initial state");
  if (declared.type.bits == 0 || (declared.is_auto && !in.at("=") && !in.at("{")))
    in.fail(name, fmt::format("'{}' needs a type", name.text));

  // As in C, the name stands for the new variable within its own initial value.
  const bool is_named_early = !declared.is_auto && !scope.function().helper;
  const int early = is_named_early ? declare_in_thread(scope, name, declared.type) : -1;
  std::optional<Expr> value;
  const bool is_assigned = in.accept("=");
  const bool is_braced = in.accept("{");
  if (is_braced && in.at("}")) value = constant(0);
  if (!value && (is_assigned || is_braced))
    value = parse_expression(scope, declared.is_auto ? long_type : declared.type);
  if (is_braced) in.expect("}");
  const IntType type = declared.is_auto && value ? value->type : declared.type;

  Statement declaration{.kind = Statement::Kind::assign, .line = name.line};
  if (scope.function().helper) {
    const Expr own = new_variable(scope, type, name.text);
    scope.function().names.push_back({name.text, {own, Term::Role::object}});
    declaration.target = own.index;
  } else {
    declaration.target = is_named_early ? early : declare_in_thread(scope, name, type);
    declaration.declares = true;
  }
  const Value initial = scope.registers()[declaration.target].initial;
  const auto target = location_of(initial);
  const bool is_address = target && *target < count_of(scope.test().locations) && offset_of(initial) == 0;
  declaration.expr =
      value.value_or(is_address ? address(scope.test(), *target)
                                : Expr{.type = type.is_pointer() ? int_type : type, .value = wrap(initial, type)});
  add_statement(scope, std::move(declaration));
}

// Declarations or expressions, with commas between them.
void parse_simple(CScope& scope) {
  Scanner& in = scope.in;
  if (in.at("static")) in.refuse(in.peek(), "static variables inside a thread; declare it in the initial state");
  const std::optional<DeclaredType> declared = parse_type(in);
  do {
    begin_expression(scope);
    if (declared) {
      parse_declarator(scope, *declared);
      continue;
    }
    scope.unused_from = in.peek().offset;
    const std::size_t before = scope.block->size();
    Term term = parse_term(scope);
    const bool is_done =
        term.role == Term::Role::nothing || (scope.block->size() > before && !touches_memory(term.expr));
    if (!is_done) add_statement(scope, {.kind = Statement::Kind::evaluate, .expr = std::move(term.expr)});
  } while (in.accept(","));
}

void parse_lock_guard(CScope& scope) {
  Scanner& in = scope.in;
  in.take();
  if (in.accept("<")) {
    parse_type(in);
    in.expect(">");
  }
  in.expect_word("the guard's name");
  const bool is_braced = in.accept("{");
  if (!is_braced) in.expect("(");
  const Token start = in.peek();
  const Expr mutex = target_of(scope, start, pointer_to_object(scope, start, parse_term(scope)));
  if (mutex.kind != Expr::Kind::place || !mutex.args.empty())
    in.refuse(start, "a guard on anything but one named mutex");
  in.expect(is_braced ? "}" : ")");
  add_statement(scope, lock_statement(mutex));
  scope.function().guards.push_back({mutex, scope.function().loop_depth});
}

void parse_if(CScope& scope) {
  Statement branch{.kind = Statement::Kind::branch, .line = scope.line};
  branch.expr = parse_test(scope);
  branch.body = parse_body(scope);
  if (scope.in.accept("else")) branch.other = parse_body(scope);
  add_statement(scope, std::move(branch));
}

// If the test has become statements, they go inside, and the loop is left with a break.
void add_while_loop(CScope& scope, Statement loop, Block before_test) {
  if (!before_test.empty()) {
    before_test.push_back({.kind = Statement::Kind::branch,
                           .line = loop.line,
                           .expr = make_operation(Operator::logical_not, {std::exchange(loop.expr, constant(1))}),
                           .body = {{.kind = Statement::Kind::break_loop, .line = loop.line}}});
    loop.body.insert(loop.body.begin(), before_test.begin(), before_test.end());
  }
  add_statement(scope, std::move(loop));
}

void parse_while(CScope& scope) {
  Statement loop{.kind = Statement::Kind::while_loop, .line = scope.line};
  Block before_test = collect(scope, [&] { loop.expr = parse_test(scope); });
  loop.body = parse_loop_body(scope);
  add_while_loop(scope, std::move(loop), std::move(before_test));
}

// True if there was one. Those of inner loops stay.
bool redirect_continues(Block& block, int label) {
  bool found = false;
  for (Statement& statement : block) {
    if (statement.kind == Statement::Kind::continue_loop) {
      statement.kind = Statement::Kind::go_to;
      statement.target = label;
      found = true;
    } else if (statement.kind == Statement::Kind::branch) {
      found |= redirect_continues(statement.body, label);
      found |= redirect_continues(statement.other, label);
    }
  }
  return found;
}

// Statements that are to end each round.
void end_rounds_with(CScope& scope, Statement& loop, const Block& statements) {
  if (statements.empty()) return;
  if (redirect_continues(loop.body, scope.labels))
    loop.body.push_back({.kind = Statement::Kind::label, .line = loop.line, .target = scope.labels++});
  loop.body.insert(loop.body.end(), statements.begin(), statements.end());
}

void parse_do(CScope& scope) {
  Statement loop{.kind = Statement::Kind::do_loop};
  loop.body = parse_loop_body(scope);
  loop.line = scope.line = scope.in.peek().line;
  scope.in.expect("while");
  const Block before_test = collect(scope, [&] { loop.expr = parse_test(scope); });
  end_rounds_with(scope, loop, before_test);
  scope.in.expect(";");
  add_statement(scope, std::move(loop));
}

void parse_for(CScope& scope) {
  Scanner& in = scope.in;
  const std::size_t outer = scope.visible.size();
  Statement loop{.kind = Statement::Kind::while_loop, .line = scope.line, .expr = constant(1)};
  in.expect("(");
  if (!in.at(";")) parse_simple(scope);
  if (in.at(":")) in.refuse(in.peek(), "a for loop over a range");
  in.expect(";");
  Block before_test = collect(scope, [&] {
    if (!in.at(";")) loop.expr = parse_expression(scope);
  });
  in.expect(";");
  Block step = collect(scope, [&] {
    if (!in.at(")")) parse_simple(scope);
  });
  in.expect(")");
  loop.body = parse_loop_body(scope);
  if (step.size() == 1 && step[0].kind <= Statement::Kind::assign && !step[0].waits) {
    loop.other = std::move(step);
  } else {
    end_rounds_with(scope, loop, step);
  }
  add_while_loop(scope, std::move(loop), std::move(before_test));
  scope.visible.resize(outer);
}

void parse_return(CScope& scope, const Token& start) {
  const int result = scope.function().result;
  if (result >= 0) {
    assign(scope, variable(scope, result), parse_expression(scope, scope.registers()[result].type));
  } else if (!scope.in.at(";")) {
    if (scope.function().helper) scope.in.fail(start, "this function returns void");
    if (Expr unused = parse_expression(scope); touches_memory(unused))
      add_statement(scope, {.kind = Statement::Kind::evaluate, .expr = std::move(unused)});
  }
  leave_guards(scope, 0);
  add_statement(scope, {.kind = Statement::Kind::go_to, .target = scope.function().end});
}

void parse_goto(CScope& scope) {
  const Token name = scope.in.expect_word("a label");
  CFunction& function = scope.function();
  if (!function.guards.empty()) scope.in.refuse(name, "a goto while a lock_guard is held");
  if (!has(function.labels, name.text)) {
    function.labels.push_back(name.text);
    function.label_numbers.push_back(scope.labels++);
  }
  add_statement(
      scope,
      {.kind = Statement::Kind::go_to,
       .target = function.label_numbers[std::ranges::find(function.labels, name.text) - function.labels.begin()]});
}

int jumps_to(const Block& block, int label) {
  int jumps = 0;
  for_each_statement(block, [&](const Statement& statement) {
    jumps += statement.kind == Statement::Kind::go_to && statement.target == label;
  });
  return jumps;
}

void parse_label(CScope& scope) {
  const Token name = scope.in.take();
  scope.in.take();
  CFunction& function = scope.function();
  const auto at = std::ranges::find(function.labels, name.text) - function.labels.begin();
  if (at == count_of(function.labels)) return;
  add_statement(scope, {.kind = Statement::Kind::label, .target = function.label_numbers[at]});
  function.labels.erase(function.labels.begin() + at);
  function.label_numbers.erase(function.label_numbers.begin() + at);
}

// Only the compiler barrier: asm volatile("" ::: "memory").
void parse_asm(CScope& scope, const Token& start) {
  Scanner& in = scope.in;
  if (!in.accept("volatile")) in.accept("__volatile__");
  for (const std::string_view part : {"(", "\"\"", ":", ":", ":", "\"memory\"", ")"})
    if (!in.accept(part)) in.refuse(start, "inline assembly; write an X86_64 or AArch64 test");
  add_statement(scope, {.kind = Statement::Kind::fence, .order = Order::seq_cst, .compiler_only = true});
}

// All that ends in a ';'.
void parse_plain_statement(CScope& scope) {
  Scanner& in = scope.in;
  const Token start = in.peek();
  if (in.accept("break") || in.accept("continue")) {
    if (scope.function().loop_depth == 0) in.fail(start, fmt::format("'{}' is outside any loop", start.text));
    leave_guards(scope, scope.function().loop_depth);
    add_statement(scope,
                  {.kind = start.text == "break" ? Statement::Kind::break_loop : Statement::Kind::continue_loop});
  } else if (in.accept("return")) {
    parse_return(scope, start);
  } else if (in.accept("goto")) {
    parse_goto(scope);
  } else if (in.accept("asm") || in.accept("__asm__")) {
    parse_asm(scope, start);
  } else if (in.at("lock_guard") || in.at("scoped_lock") || in.at("unique_lock")) {
    parse_lock_guard(scope);
  } else if (!in.at(";")) {
    parse_simple(scope);
  }
  in.expect(";");
}

void parse_statement(CScope& scope) {
  Scanner& in = scope.in;
  const Scanner::Nesting nesting(in);
  begin_expression(scope);
  if (in.at("switch") || in.at("try") || in.at("throw") || in.at("using"))
    in.refuse(in.peek(), fmt::format("'{}' statements", in.peek().text));
  if (in.accept("{")) {
    parse_statements(scope);
    in.expect("}");
  } else if (in.accept("if")) {
    parse_if(scope);
  } else if (in.accept("while")) {
    parse_while(scope);
  } else if (in.accept("do")) {
    parse_do(scope);
  } else if (in.accept("for")) {
    parse_for(scope);
  } else if (in.at_label()) {
    parse_label(scope);
  } else {
    parse_plain_statement(scope);
  }
}

// A return at the very end needs no jump.
void drop_last_jump(Block& block, int label) {
  if (block.empty()) return;
  Statement& last = block.back();
  if (last.kind == Statement::Kind::go_to && last.target == label) {
    block.pop_back();
  } else if (last.kind == Statement::Kind::branch) {
    drop_last_jump(last.body, label);
    drop_last_jump(last.other, label);
  }
}

Term parse_argument(CScope& scope, const Helper& helper, const HelperParameter& parameter) {
  const Token start = scope.in.peek();
  Term term = parse_term(scope);
  if (parameter.is_reference) {
    if (term.role == Term::Role::value)
      scope.in.fail(start, fmt::format("'{}' is a reference, so it needs a variable or a location", parameter.name));
    if (term.expr.is_access()) term.expr.args[0] = pinned(scope, std::move(term.expr.args[0]));
    return term;
  }
  Expr value = value_of(scope, start, std::move(term), parameter.type);
  const bool is_known = value.kind == Expr::Kind::address ||
                        (value.kind == Expr::Kind::constant && wrap(value.value, parameter.type) == value.value &&
                         value.type.bits == parameter.type.bits);
  if (is_known && !parameter.is_changed) return {std::move(value)};
  if (helper.only_returns && !parameter.is_changed && value.kind == Expr::Kind::local)
    return {make_cast(std::move(value), parameter.type)};
  Expr own = new_variable(scope, parameter.type, parameter.name);
  assign(scope, own, std::move(value));
  return {std::move(own), Term::Role::object};
}

Term parse_helper_body(CScope& scope, const Helper& helper) {
  Scanner& in = scope.in;
  in.take();
  if (helper.only_returns) {
    in.take();
    return {make_cast(parse_expression(scope, helper.result), helper.result)};
  }
  Term result{.role = Term::Role::nothing};
  if (helper.result.bits > 0) result = {new_variable(scope, helper.result, helper.name)};
  const int end = scope.labels++;
  scope.function().result = helper.result.bits > 0 ? result.expr.index : -1;
  scope.function().end = end;
  Block body = collect(scope, [&] { parse_function_body(scope); });
  scope.block->insert(scope.block->end(), body.begin(), body.end());
  if (jumps_to(body, end) > 0) add_statement(scope, {.kind = Statement::Kind::label, .target = end});
  return result;
}

// Whether every jump in the block to a label in it comes from beside that label or from further in.
void check_labels(const CScope& scope, const Block& whole, const Block& block) {
  for (const Statement& statement : block) {
    if (statement.kind == Statement::Kind::label &&
        jumps_to(block, statement.target) != jumps_to(whole, statement.target))
      scope.in.refuse(scope.in.token_at_line(statement.line), "a goto into a block");
    check_labels(scope, whole, statement.body);
    check_labels(scope, whole, statement.other);
  }
}

}  // namespace

void parse_statements(CScope& scope) {
  Scanner& in = scope.in;
  const std::size_t visible = scope.visible.size();
  const std::size_t names = scope.function().names.size();
  const std::size_t guards = scope.function().guards.size();
  for (keep_comments(scope); !in.at("}"); keep_comments(scope)) {
    if (in.peek().kind == Token::Kind::end) in.fail_expected("'}'");
    parse_statement(scope);
  }
  scope.line = in.peek().line;
  for (auto& held = scope.function().guards; held.size() > guards; held.pop_back())
    add_statement(scope, unlock_statement(held.back().mutex));
  scope.visible.resize(visible);
  scope.function().names.resize(names);
}

void parse_function_body(CScope& scope) {
  parse_statements(scope);
  if (const auto& open = scope.function().labels; !open.empty())
    scope.in.refuse(scope.in.peek(),
                    fmt::format("a goto that leads backwards or nowhere ('{}'); write a loop", open[0]));
  drop_last_jump(*scope.block, scope.function().end);
  check_labels(scope, *scope.block, *scope.block);
}

Term parse_helper_call(CScope& scope, const Helper& helper, const Token& name) {
  Scanner& in = scope.in;
  if (std::ranges::count(scope.functions, &helper, &CFunction::helper) > 0) in.refuse(name, "recursion");
  if (scope.functions.size() > deepest_call)
    in.fail(name, fmt::format("calls are nested deeper than the limit of {}", deepest_call));
  CFunction call{&helper};
  Unsequenced arguments(scope);
  in.expect("(");
  for (const HelperParameter& parameter : helper.parameters) {
    if (!call.names.empty()) in.expect(",");
    call.names.push_back({parameter.name, parse_argument(scope, helper, parameter)});
    arguments.add({});
  }
  in.expect(")");

  const int line = scope.line;
  const int operators = scope.operators;
  const std::size_t unused_from = scope.unused_from;
  Scanner caller = std::exchange(in, helper.body);
  scope.functions.push_back(std::move(call));
  Term result = parse_helper_body(scope, helper);
  scope.functions.pop_back();
  in = std::move(caller);
  scope.line = line;
  scope.unused_from = unused_from;
  if (!helper.only_returns) scope.operators = operators;
  return result;
}

}  // namespace fenceline::language
