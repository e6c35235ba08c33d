#include "checker/diagnose/essential.hpp"

#include "base/support/lookup.hpp"
#include "checker/diagnose/choice.hpp"
#include "checker/diagnose/judge.hpp"

namespace fenceline::checker {
namespace {

// Visits every fence, and every access that could have another order, with its thread and line.
template <class Visit>
void for_each_order(Test& test, Visit visit) {
  for (int thread = 0; thread < count_of(test.threads); ++thread)
    for_each_statement(test.threads[thread].body, [&](Statement& statement) {
      Order unused = Order::relaxed;
      if (statement.order > Order::relaxed) visit(std::pair(thread, statement.line), statement.order, unused);
      for_each_expr(statement.expr, [&](Expr& expr) {
        if (expr.is_access() && !expr.is_fixed && expr.order > Order::relaxed)
          visit(std::pair(thread, statement.line), expr.order, expr.failure_order);
      });
    });
}

// This and the next leave the test with only the orders that they name.
EssentialOrdering essential_in_source(Test& test, const Model& model, SearchLimits limits) {
  // Each edit keeps one order. All others become relaxed.
  std::vector<Edit> edits;
  std::vector<std::pair<int, int>> places;
  for_each_order(test, [&](std::pair<int, int> place, Order order, Order /*on_failure*/) {
    edits.push_back({count_of(edits), order, static_cast<int>(order)});
    places.push_back(place);
  });
  const auto with = [&](const Choice& kept) {
    Test weakened = test;
    int site = 0;
    for_each_order(weakened, [&](std::pair<int, int> /*place*/, Order& order, Order& on_failure) {
      if (!has(kept, site++)) order = on_failure = Order::relaxed;
    });
    return weakened;
  };
  Judge judge(model, limits);
  Choice needed;
  Exploration check;
  do {
    needed = minimal_choice(edits, [&](const Choice& choice) {
      const Exploration result = judge.quickly(with(choice), Goal::first_forbidden);
      return result.exhausted && !result.reaches_forbidden;
    });
    check = judge.fully(with(needed), Goal::first_forbidden);
  } while (check.reaches_forbidden && judge.learn_from(check));

  EssentialOrdering essential{.is_minimal = check.allowed() == false};
  for (const Edit& edit : essential.is_minimal ? chosen(edits, needed) : edits)
    add_once(essential.orders, places[edit.site]);
  for (int thread = 0; thread < count_of(test.threads); ++thread)
    for_each_statement(test.threads[thread].body, [&](const Statement& statement) {
      bool is_fixed = !statement.call.empty();
      for_each_expr(statement.expr,
                    [&](const Expr& expr) { is_fixed |= expr.is_fixed && expr.order > Order::relaxed; });
      if (is_fixed && !has(essential.orders, std::pair(thread, statement.line)))
        add_once(essential.fixed, std::pair(thread, statement.line));
    });
  if (essential.is_minimal) test = with(needed);
  return essential;
}

EssentialOrdering essential_in_assembly(Test& test, const Model& model, SearchLimits limits) {
  EssentialOrdering essential;
  const Judge judge(model, limits);
  for (int thread = 0; thread < count_of(test.threads); ++thread) {
    for (Instruction& instruction : test.threads[thread].code) {
      // A locked instruction has no weaker form.
      const bool is_fence = instruction.opcode == Opcode::fence;
      if (!is_fence && (instruction.order == Order::relaxed || instruction.order == Order::seq_cst)) continue;
      const Instruction original = instruction;
      instruction.order = Order::relaxed;
      if (is_fence) instruction.opcode = Opcode::nop;
      const std::optional<bool> allowed = judge.fully(test, Goal::first_forbidden).allowed();
      if (allowed == false) continue;
      instruction = original;
      essential.orders.emplace_back(thread, instruction.line);
      essential.is_minimal &= allowed.has_value();
    }
  }
  return essential;
}

// Of the lines that read, or on a machine of those that read and write at once: the ones that must not be loose.
std::vector<ThreadAndLine> essential_accesses(Test test, const Model& model, SearchLimits limits, bool& is_minimal) {
  std::vector<ThreadAndLine> lines;
  const FlatTest flat = lower(test, model.mapping);
  for (int thread = 0; thread < count_of(flat.threads); ++thread)
    for (const Op& op : flat.threads[thread].ops)
      if (op.reads() && (model.axioms || op.writes())) add_once(lines, std::pair(thread, op.line));
  const Judge judge(model, limits);
  const auto holds_with = [&](const Choice& kept) {
    test.loose_lines.clear();
    for (const int line : all_except(lines.size(), kept)) test.loose_lines.push_back(lines[line]);
    const std::optional<bool> allowed = judge.fully(test, Goal::first_forbidden).allowed();
    is_minimal &= allowed.has_value();
    return allowed == false;
  };
  std::vector<ThreadAndLine> needed;
  for (const int line : minimal_choice(std::vector<Edit>(lines.size()), holds_with)) needed.push_back(lines[line]);
  return needed;
}

}  // namespace

EssentialOrdering essential_ordering(Test test, const Model& model, SearchLimits limits) {
  EssentialOrdering essential = test.dialect->is_assembly() ? essential_in_assembly(test, model, limits)
                                                            : essential_in_source(test, model, limits);
  if (model.axioms && model.axioms->kept_in_order)
    essential.dependencies = essential_accesses(test, model, limits, essential.is_minimal);
  if (model.rules.buffers_writes && !model.rules.view_per_thread)
    essential.read_modify_writes = essential_accesses(test, model, limits, essential.is_minimal);
  return essential;
}

}  // namespace fenceline::checker
