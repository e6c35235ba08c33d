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

EssentialOrdering essential_in_source(Test test, const Model& model, SearchLimits limits) {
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
    add_once(essential.lines, places[edit.site]);
  // These cannot be weakened, so they stay whether or not they are needed.
  for (int thread = 0; thread < count_of(test.threads); ++thread)
    for_each_statement(test.threads[thread].body, [&](const Statement& statement) {
      if (statement.call.empty() && !(statement.expr.is_fixed && statement.expr.order > Order::relaxed)) return;
      add_once(essential.lines, std::pair(thread, statement.line));
      essential.is_minimal = false;
    });
  std::ranges::sort(essential.lines);
  return essential;
}

EssentialOrdering essential_in_assembly(Test test, const Model& model, SearchLimits limits) {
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
      essential.lines.emplace_back(thread, instruction.line);
      essential.is_minimal &= allowed.has_value();
    }
  }
  return essential;
}

}  // namespace

EssentialOrdering essential_ordering(const Test& test, const Model& model, SearchLimits limits) {
  return test.dialect->is_assembly() ? essential_in_assembly(test, model, limits)
                                     : essential_in_source(test, model, limits);
}

}  // namespace fenceline::checker
