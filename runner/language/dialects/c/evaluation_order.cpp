#include "language/dialects/c/evaluation_order.hpp"

#include "base/support/errors.hpp"
#include "base/support/lookup.hpp"

namespace fenceline::language {

namespace {

constexpr std::size_t most_steps = 63;

bool has_expected_variable(const Expr& expr) {
  return expr.kind == Expr::Kind::compare_exchange && expr.args[1].kind == Expr::Kind::local;
}

struct StepFinder {
  const std::function<bool(const Expr&)>& is_done;
  std::vector<int> changed;  // variables
  std::vector<EvaluationStep> steps;

  void note_changes(const Expr& expr) {
    if (is_done(expr)) return;
    if (has_expected_variable(expr)) changed.push_back(expr.args[1].index);
    for (const Expr& arg : expr.args) note_changes(arg);
  }

  bool is_step(const Expr& expr) const {
    return expr.is_access() || (expr.kind == Expr::Kind::local && has(changed, expr.index));
  }

  bool has_step(const Expr& expr) const {
    return !is_done(expr) &&
           (is_step(expr) || std::ranges::any_of(expr.args, [&](const Expr& arg) { return has_step(arg); }));
  }

  // Gives the steps that it added.
  StepSet add(const Expr& expr, EvaluationStep context) {
    if (!has_step(expr)) return 0;
    StepSet added = 0;
    if (!expr.is_indivisible) {
      const bool is_ordered = expr.op == Operator::logical_and || expr.op == Operator::logical_or;
      for (const Expr& arg : expr.args) {
        if (has_expected_variable(expr) && &arg == &expr.args[1]) continue;
        added |= add(arg, context);
        if (!is_ordered) continue;
        context.after |= added;
        context.conditions.emplace_back(&arg, expr.op == Operator::logical_and);
      }
      if (!is_step(expr)) return added;
    }
    if (steps.size() == most_steps) throw OverLimit("the limit of 63 accesses in an open order");
    steps.push_back({&expr, context.after | added, std::move(context.conditions)});
    return added | StepSet{1} << (steps.size() - 1);
  }
};

// Empty unless two operands have steps.
std::optional<StepFinder> finder_for(const std::vector<const Expr*>& operands,
                                     const std::function<bool(const Expr&)>& is_done) {
  StepFinder finder{is_done};
  for (const Expr* operand : operands) finder.note_changes(*operand);
  if (std::ranges::count_if(operands, [&](const Expr* operand) { return finder.has_step(*operand); }) < 2)
    return std::nullopt;
  return finder;
}

}  // namespace

std::vector<const Expr*> operands_of(const Expr& expr) {
  std::vector<const Expr*> operands;
  operands.reserve(expr.args.size());
  // The call itself reads the variable, after all its operands.
  static const Expr unread;
  for (const Expr& arg : expr.args)
    operands.push_back(has_expected_variable(expr) && &arg == &expr.args[1] ? &unread : &arg);
  return operands;
}

std::vector<EvaluationStep> open_steps(const std::vector<const Expr*>& operands,
                                       const std::function<bool(const Expr&)>& is_done) {
  std::optional<StepFinder> finder = operands.size() > 1 ? finder_for(operands, is_done) : std::nullopt;
  if (!finder) return {};
  for (const Expr* operand : operands) finder->add(*operand, {});
  return std::move(finder->steps);
}

bool order_matters(const Expr& left, const Expr& right) {
  return finder_for({&left, &right}, [](const Expr&) { return false; }).has_value();
}

}  // namespace fenceline::language
