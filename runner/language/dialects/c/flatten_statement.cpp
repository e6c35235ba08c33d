// The tree's statements as those of a thread.
#include <fmt/format.h>

#include "base/support/lookup.hpp"
#include "language/dialects/c/calls.hpp"
#include "language/dialects/c/flatten.hpp"
#include "language/dialects/c/repair_sites.hpp"

namespace fenceline::language {

namespace {

void flatten_statement(Flattener& flat, const CStatement& statement, bool is_in_braces);

void begin_at(Flattener& flat, const Token& token) {
  flat.at = token;
  flat.line = token.line;
  if (!flat.is_in_helper()) flat.call_line = token.line;
}

void keep_comment(Block& block, const CStatement& comment) {
  for (const std::string& line : split(trim(comment.comment), '\n')) {
    const bool beside = !block.empty() && block.back().line == comment.first.line && block.back().comment.empty();
    if (!beside) block.push_back({.line = comment.first.line});
    block.back().comment = trim(line);
  }
}

// Unlocks the guards that a jump out of this many loops, or out of the function, leaves behind.
void leave_guards(Flattener& flat, int loop_depth) {
  const auto& guards = flat.current().guards;
  for (auto guard = guards.rbegin(); guard != guards.rend() && guard->loop_depth >= loop_depth; ++guard)
    add_statement(flat, unlock_statement(guard->mutex));
}

// A block, or a statement that is a body by itself. The guards in it end with it.
void flatten_scope(Flattener& flat, const CStatement& scope) {
  const std::size_t outer = flat.current().guards.size();
  if (scope.kind == CStatement::Kind::block) {
    for (const CStatement& part : scope.parts) flatten_statement(flat, part, true);
  } else {
    flatten_statement(flat, scope, false);
  }
  flat.line = scope.last.line;
  for (auto& held = flat.current().guards; held.size() > outer; held.pop_back())
    add_statement(flat, unlock_statement(held.back().mutex));
}

// A condition, and the statements that must run before it.
struct Condition {
  Block before;
  Expr expr = constant(1);

  bool uses_memory() const { return touches_memory(before) || touches_memory(expr); }
};

Condition flatten_condition(Flattener& flat, const CStatement& statement) {
  Condition condition;
  if (statement.expr) condition.before = collect(flat, [&] { condition.expr = flatten_value(flat, *statement.expr); });
  return condition;
}

Block flatten_arm(Flattener& flat, const CStatement& owner, const CStatement& body, bool follows_access) {
  begin_at(flat, owner.first);
  if (follows_access) note_gap_at_start_of(flat, body);
  return collect(flat, [&] { flatten_scope(flat, body); });
}

// One with no value has that which the initial state gives it, as in herd7.
void flatten_declaration(Flattener& flat, const CStatement& declaration) {
  const Variable& declared = *declaration.variable;
  const Expr own = register_for(flat, declared);
  const Value initial = flat.registers()[own.index].initial;
  const auto target = location_of(initial);
  Expr value{.type = own.type.is_pointer() ? int_type : own.type, .value = wrap(initial, own.type)};
  if (target && *target < count_of(flat.test().locations) && offset_of(initial) == 0)
    value = address(flat.test(), *target);
  if (declaration.expr) value = flatten_value(flat, *declaration.expr);
  add_statement(flat, {.kind = Statement::Kind::assign,
                       .line = declared.name.line,
                       .expr = std::move(value),
                       .target = own.index,
                       .declares = !flat.is_in_helper()});
}

void flatten_guard(Flattener& flat, const Node& object) {
  const Expr mutex = flatten_object(flat, object);
  if (mutex.kind != Expr::Kind::place || !mutex.args.empty())
    flat.in.refuse(object.first, "a guard on anything but one named mutex");
  add_statement(flat, lock_statement(mutex));
  flat.current().guards.push_back({mutex, flat.loop_depth});
}

void flatten_if(Flattener& flat, const CStatement& statement) {
  Condition condition = flatten_condition(flat, statement);
  Statement branch{.kind = Statement::Kind::branch, .line = statement.first.line, .expr = condition.expr};
  branch.body = flatten_arm(flat, statement, statement.parts[0], condition.uses_memory());
  if (statement.parts.size() > 1)
    branch.other = flatten_arm(flat, statement, statement.parts[1], condition.uses_memory());
  std::ranges::move(condition.before, std::back_inserter(*flat.block));
  add_statement(flat, std::move(branch));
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
void end_rounds_with(Flattener& flat, Statement& loop, const Block& statements) {
  if (statements.empty()) return;
  if (redirect_continues(loop.body, flat.labels))
    loop.body.push_back({.kind = Statement::Kind::label, .line = loop.line, .target = flat.labels++});
  loop.body.insert(loop.body.end(), statements.begin(), statements.end());
}

// If the test has become statements, they go inside, and the loop is left with a break.
void flatten_while(Flattener& flat, const CStatement& statement) {
  const bool is_for = statement.kind == CStatement::Kind::for_loop;
  if (is_for) flatten_statement(flat, statement.parts[1], false);
  ++flat.loop_depth;
  Condition condition = flatten_condition(flat, statement);
  Statement loop{.kind = Statement::Kind::while_loop, .line = statement.first.line, .expr = condition.expr};
  Block step = collect(flat, [&] {
    if (is_for) flatten_statement(flat, statement.parts[2], false);
  });
  loop.body = flatten_arm(flat, statement, statement.parts[0], condition.uses_memory() || touches_memory(step));
  --flat.loop_depth;
  if (step.size() == 1 && step[0].kind <= Statement::Kind::assign && !step[0].waits) {
    loop.other = std::move(step);
  } else {
    end_rounds_with(flat, loop, step);
  }
  if (!condition.before.empty()) {
    condition.before.push_back({.kind = Statement::Kind::branch,
                                .line = loop.line,
                                .expr = make_operation(Operator::logical_not, {std::exchange(loop.expr, constant(1))}),
                                .body = {{.kind = Statement::Kind::break_loop, .line = loop.line}}});
    loop.body.insert(loop.body.begin(), condition.before.begin(), condition.before.end());
  }
  add_statement(flat, std::move(loop));
}

void flatten_do(Flattener& flat, const CStatement& statement) {
  Statement loop{.kind = Statement::Kind::do_loop, .line = statement.name.line};
  ++flat.loop_depth;
  loop.body = flatten_arm(flat, statement, statement.parts[0], false);
  begin_at(flat, statement.name);
  const Condition condition = flatten_condition(flat, statement);
  if (condition.uses_memory()) note_gap_at_start_of(flat, statement.parts[0]);
  --flat.loop_depth;
  loop.expr = condition.expr;
  end_rounds_with(flat, loop, condition.before);
  add_statement(flat, std::move(loop));
}

void flatten_return(Flattener& flat, const CStatement& statement) {
  if (const int result = flat.current().result; result >= 0) {
    assign(flat, variable(flat, result), flatten_value(flat, statement.expr.value()));
  } else if (statement.expr && !constant_value(*statement.expr)) {
    flatten_effect(flat, *statement.expr);
  }
  leave_guards(flat, 0);
  add_statement(flat, {.kind = Statement::Kind::go_to, .target = flat.current().end});
}

void flatten_goto(Flattener& flat, const CStatement& statement) {
  const auto [label, is_new] = flat.current().labels.try_emplace(statement.name.text, flat.labels);
  flat.labels += is_new;
  add_statement(flat, {.kind = Statement::Kind::go_to, .target = label->second});
}

void flatten_label(Flattener& flat, const CStatement& statement, bool is_in_braces) {
  if (const auto label = flat.current().labels.extract(statement.name.text))
    add_statement(flat, {.kind = Statement::Kind::label, .target = label.mapped()});
  for (const CStatement& marked : statement.parts) flatten_statement(flat, marked, is_in_braces);
}

void flatten_by_kind(Flattener& flat, const CStatement& statement, bool is_in_braces) {
  switch (statement.kind) {
    case CStatement::Kind::empty:
    case CStatement::Kind::comment: break;
    case CStatement::Kind::expression: return flatten_effect(flat, statement.expr.value());
    case CStatement::Kind::declaration: return flatten_declaration(flat, statement);
    case CStatement::Kind::list:
      for (const CStatement& part : statement.parts) flatten_statement(flat, part, false);
      break;
    case CStatement::Kind::block: return flatten_scope(flat, statement);
    case CStatement::Kind::guard: return flatten_guard(flat, statement.expr.value());
    case CStatement::Kind::barrier:
      return add_statement(flat, {.kind = Statement::Kind::fence, .order = Order::seq_cst, .compiler_only = true});
    case CStatement::Kind::branch: return flatten_if(flat, statement);
    case CStatement::Kind::while_loop:
    case CStatement::Kind::for_loop: return flatten_while(flat, statement);
    case CStatement::Kind::do_loop: return flatten_do(flat, statement);
    case CStatement::Kind::break_loop:
    case CStatement::Kind::continue_loop:
      leave_guards(flat, flat.loop_depth);
      return add_statement(flat,
                           {.kind = statement.kind == CStatement::Kind::break_loop ? Statement::Kind::break_loop
                                                                                   : Statement::Kind::continue_loop});
    case CStatement::Kind::return_value: return flatten_return(flat, statement);
    case CStatement::Kind::go_to: return flatten_goto(flat, statement);
    case CStatement::Kind::label: return flatten_label(flat, statement, is_in_braces);
  }
}

// The parts of a list, and of a for loop's head, have no end of their own.
bool has_room_after(const CStatement& statement) {
  return !statement.last.text.empty() && statement.kind != CStatement::Kind::block &&
         statement.kind < CStatement::Kind::break_loop;
}

void flatten_statement(Flattener& flat, const CStatement& statement, bool is_in_braces) {
  if (statement.kind == CStatement::Kind::comment) return keep_comment(*flat.block, statement);
  if (statement.kind == CStatement::Kind::empty) return;
  begin_at(flat, statement.first);
  const auto before = static_cast<std::ptrdiff_t>(flat.block->size());
  flatten_by_kind(flat, statement, is_in_braces);
  if (!flat.file.draft.sites || !has_room_after(statement) ||
      !touches_memory(Block(flat.block->begin() + before, flat.block->end())))
    return;
  begin_at(flat, statement.kind == CStatement::Kind::do_loop ? statement.name : statement.first);
  note_gap_after(flat, statement, is_in_braces);
}

int jumps_to(const Block& block, int label) {
  int jumps = 0;
  for_each_statement(block, [&](const Statement& statement) {
    jumps += statement.kind == Statement::Kind::go_to && statement.target == label;
  });
  return jumps;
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

// Whether every jump in the block to a label in it comes from beside that label or from further in.
void check_labels(const Flattener& flat, const Block& whole, const Block& block) {
  for (const Statement& statement : block) {
    if (statement.kind == Statement::Kind::label &&
        jumps_to(block, statement.target) != jumps_to(whole, statement.target))
      flat.in.refuse(flat.in.token_at_line(statement.line), "a goto into a block");
    check_labels(flat, whole, statement.body);
    check_labels(flat, whole, statement.other);
  }
}

// A global that the thread uses becomes a parameter, and a location whose address it takes may be pointed to.
void note_locations(Flattener& flat) {
  Thread& thread = flat.test().threads[flat.thread];
  for_each_statement(thread.body, [&](const Statement& statement) {
    for_each_expr(statement.expr, [&](const Expr& expr) {
      const bool is_address = expr.kind == Expr::Kind::address;
      if (is_address && !expr.args.empty())
        flat.in.refuse(flat.in.token_at_line(statement.line),
                       "a pointer to a variable of a thread; declare it in the initial state");
      if (!is_address && (expr.kind != Expr::Kind::place || expr.index == by_pointer)) return;
      flat.test().locations[expr.index].escapes |= is_address;
      if (std::ranges::count(thread.parameters, expr.index, &Parameter::location) == 0)
        thread.parameters.push_back({expr.index});
    });
  });
}

}  // namespace

Block flatten_body(Flattener& flat, const CStatement& body) {
  const int end = flat.current().end;
  Block block = collect(flat, [&] { flatten_scope(flat, body); });
  drop_last_jump(block, end);
  check_labels(flat, block, block);
  if (end != end_of_thread && jumps_to(block, end) > 0)
    block.push_back({.kind = Statement::Kind::label, .line = flat.line, .target = end});
  return block;
}

void flatten_thread(CFile& file, int thread) {
  const Function& function = file.threads[thread];
  Flattener flat{.file = file, .thread = thread, .activations = {{&function}}, .at = function.name};
  file.draft.test.threads[thread].body = flatten_body(flat, function.body.value());
  note_locations(flat);
  separate_names(flat);
}

}  // namespace fenceline::language
