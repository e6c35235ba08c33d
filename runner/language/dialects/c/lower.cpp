// C statements as ops.
#include <map>
#include <utility>

#include "language/dialects/c/c.hpp"
#include "language/dialects/c/counted_loop.hpp"
#include "language/dialects/c/evaluation_order.hpp"
#include "language/dialects/c/intrinsics.hpp"
#include "language/ir/flat_builder.hpp"
#include "language/ir/streaming.hpp"

namespace fenceline::language {
namespace {

Op::Kind op_kind_of(const Expr& access) {
  switch (access.kind) {
    case Expr::Kind::load: return Op::Kind::load;
    case Expr::Kind::store: return Op::Kind::store;
    case Expr::Kind::update: return Op::Kind::update;
    default: return Op::Kind::compare_swap;
  }
}

class CLowering {
 public:
  CLowering(const Language& language, const Test& test, const Thread& thread, Mapping mapping)
      : language_(language), test_(test), thread_(thread), mapping_(mapping), out_(test, thread, 0) {}

  FlatThread run() {
    block(thread_.body, {});
    place(end_of_thread);
    return out_.finish();
  }

 private:
  struct LoopLabels {
    int next = 0;
    int exit = 0;
  };

  // C leaves the order of operands open, so every order of their steps is listed where it matters.
  std::vector<Source> operands(const std::vector<const Expr*>& exprs) {
    const std::vector<EvaluationStep> steps =
        open_steps(exprs, [&](const Expr& expr) { return evaluated_.contains(&expr); });
    if (!steps.empty()) every_order_of(steps);
    std::vector<Source> values;
    values.reserve(exprs.size());
    for (const Expr* expr : exprs) values.push_back(value(*expr));
    for (const EvaluationStep& step : steps) evaluated_.erase(step.expr);
    return values;
  }

  // There is one piece of code for each set of steps that may have been taken, and it chooses the next.
  void every_order_of(const std::vector<EvaluationStep>& steps) {
    for (const EvaluationStep& step : steps) evaluated_[step.expr] = out_.temporary();
    const StepSet all = (StepSet{1} << steps.size()) - 1;
    std::map<StepSet, int> labels{{0, out_.new_label()}};
    for (const auto& [taken, label] : labels) {
      out_.place(label);
      if (taken == all) break;
      std::vector<int> ready;
      for (int i = 0; i < count_of(steps); ++i)
        if ((taken >> i & 1) == 0 && (steps[i].after & ~taken) == 0) ready.push_back(i);
      out_.one_of(count_of(ready), [&, done = taken](int choice) {
        const StepSet next = done | StepSet{1} << ready[choice];
        if (!labels.contains(next)) labels[next] = out_.new_label();
        take(steps[ready[choice]], labels[next]);
      });
    }
  }

  void take(const EvaluationStep& step, int next) {
    const int result = evaluated_.extract(step.expr).mapped();
    if (!step.conditions.empty()) out_.assign(result, {});
    const int outer = out_.end_control_at(-1);
    for (const auto& [condition, truth] : step.conditions) jump_when(!truth, *condition, next);
    out_.end_control_at(outer);
    out_.assign(result, value(*step.expr));
    out_.jump(next);
    evaluated_[step.expr] = result;
  }

  // Gives the last of them.
  const Statement* joined_assignments(const Statement* first) {
    std::vector<const Expr*> exprs{&first->expr};
    for (const Statement* last = first; last->joins_next;) exprs.push_back(&(++last)->expr);
    const std::vector<Source> values = operands(exprs);
    for (int i = 0; i < count_of(values); ++i)
      out_.assign(first[i].target, values[i], thread_.registers[first[i].target].type);
    return first + values.size() - 1;
  }

  Source operation(const Expr& expr) {
    if (expr.op == Operator::logical_and || expr.op == Operator::logical_or) {
      const int result = out_.temporary();
      const int done = out_.new_label();
      out_.assign(result, {});
      const int outer = out_.end_control_at(-1);
      leave_unless(expr, done, done);
      out_.end_control_at(outer);
      out_.assign(result, {.constant = 1});
      out_.place(done);
      return {result};
    }
    const std::vector<Source> values = operands(operands_of(expr));
    const Source a = values[0];
    const Source b = values.size() > 1 ? values[1] : Source{};
    if (!moves_pointer(expr)) return out_.compute(expr.op, a, b, operating_type(expr));
    const int stride = stride_of(expr.args[0].type);
    if (!expr.args[1].type.is_pointer()) return out_.compute(expr.op, a, scaled(b, stride), long_type);
    return out_.compute(Operator::divide, out_.compute(expr.op, a, b, long_type), {.constant = stride}, long_type);
  }

  Source scaled(Source count, int stride) {
    if (count.is_constant())
      return {.constant = apply(Operator::multiply, count.constant, stride, long_type).value_or(0)};
    return stride == 1 ? count : out_.compute(Operator::multiply, count, {.constant = stride}, long_type);
  }

  Op plain_access(Op::Kind kind, const Expr& place, Source address) const {
    Op op = out_.access(kind, locations_of(test_, place), address, place.type);
    op.order = Order::plain;
    return op;
  }

  // `address` is that of the expected value, if it is in memory.
  Source compare_exchange(const Expr& expr, Op op, Source address) {
    const Expr& expected = expr.args[1];
    const bool in_memory = expected.kind == Expr::Kind::place;

    op.b = {in_memory ? out_.temporary() : expected.index};
    if (in_memory) {
      Op load = plain_access(Op::Kind::load, expected, address);
      load.result = op.b.reg;
      out_.add(load);
    }
    op.status = out_.temporary();
    op.failure_order = expr.failure_order;
    if (expr.weak) {
      out_.add_or_fail_spuriously(op);
    } else {
      out_.add(op);
    }
    const int done = out_.new_label();
    out_.jump_if({op.status}, done);
    if (in_memory) {
      Op store = plain_access(Op::Kind::store, expected, address);
      store.a = {op.result};
      out_.add(store);
    } else {
      out_.assign(expected.index, {op.result}, expected.type);
    }
    out_.place(done);
    return {op.status};
  }

  Source access(const Expr& expr) {
    const Expr& place = expr.args[0];
    const std::vector<Source> values = operands(operands_of(expr));
    const Source address = values[0];
    const Source operand = values.size() > 1 ? values.back() : Source{};
    const Op::Kind kind = op_kind_of(expr);
    Op op = out_.access(kind, locations_of(test_, place), address, place.type);
    op.op = expr.op;
    op.order = expr.order;
    op.pause_point = expr.pause_point;
    if (expr.call == stream_intrinsic) op.tags = streaming_store_tag();
    op.a = moves_pointer(expr) ? scaled(operand, stride_of(place.type)) : operand;
    if (op.reads()) op.result = out_.temporary();
    if (language_.lower_access && expr.order != Order::plain) {
      if (expr.args.size() == 3) op.b = values[1];
      return language_.lower_access(out_, expr, std::move(op), mapping_);
    }
    if (kind == Op::Kind::compare_swap) return compare_exchange(expr, op, values[1]);
    out_.add(op);
    return {op.result};
  }

  Source element_address(const Expr& place) {
    if (place.index == by_pointer) return value(place.args[0]);
    const Value first = address_of(LocationId(place.index));
    const Source subscript = place.args.empty() ? Source{} : scaled(value(place.args[0]), place.type.bytes());
    if (subscript.is_constant())
      return {.constant = apply(Operator::add, first, subscript.constant, long_type).value_or(0)};
    return out_.compute(Operator::add, {.constant = first}, subscript, long_type);
  }

  Source value(const Expr& expr) {
    if (const auto known = evaluated_.find(&expr); known != evaluated_.end()) return {known->second};
    switch (expr.kind) {
      case Expr::Kind::constant: return {.constant = expr.value};
      case Expr::Kind::local: return {expr.index};
      case Expr::Kind::address: return {.constant = address_of(LocationId(expr.index))};
      case Expr::Kind::cast: return out_.compute(Operator::replace, {}, value(expr.args[0]), expr.type);
      case Expr::Kind::place: return element_address(expr);
      case Expr::Kind::operation: return operation(expr);
      default: return access(expr);
    }
  }

  void jump_when(bool truth, const Expr& condition, int label) {
    const bool is_operation = condition.kind == Expr::Kind::operation && !evaluated_.contains(&condition);
    if (condition.kind == Expr::Kind::constant) {
      if ((condition.value != 0) == truth) out_.jump(label);
    } else if (is_operation && condition.op == Operator::logical_not) {
      jump_when(!truth, condition.args[0], label);
    } else if (is_operation && (condition.op == Operator::logical_and || condition.op == Operator::logical_or)) {
      const bool decisive = condition.op == Operator::logical_or;
      const int skip = out_.new_label();
      jump_when(decisive, condition.args[0], decisive == truth ? label : skip);
      jump_when(truth, condition.args[1], label);
      out_.place(skip);
    } else {
      const Source result = value(condition);
      out_.jump_if(truth ? result : out_.compute(Operator::logical_not, result, {}, long_type), label);
    }
  }

  // A compiler may turn a branch into a conditional move, so where dependencies count, they end with the statement.
  void leave_unless(const Expr& condition, int label, int end_of_statement) {
    out_.end_control_at(test_.dialect->is_close_to_the_machine ? end_of_statement : -1);
    jump_when(false, condition, label);
  }

  // A loop that is written out has its labels once in each round.
  int label_for(int number) {
    if (!open_labels_.contains(number)) open_labels_[number] = out_.new_label();
    return open_labels_[number];
  }

  void place(int number) {
    if (const auto open = open_labels_.extract(number)) out_.place(open.mapped());
  }

  void fence(const Statement& statement) {
    if (language_.lower_fence) return language_.lower_fence(out_, statement, mapping_);
    if (!statement.compiler_only && statement.order != Order::relaxed)
      out_.add({.kind = Op::Kind::fence,
                .order = statement.order,
                .tags = statement.call == sfence_intrinsic ? store_fence_tag() : Tags()});
  }

  void write_out(const Statement& loop, int rounds) {
    const int exit = out_.new_label();
    const int room = std::exchange(room_for_rounds_, room_for_rounds_ / std::max(1, rounds));
    for (int round = 0; round < rounds; ++round) {
      const LoopLabels labels{out_.new_label(), exit};
      block(loop.body, labels);
      out_.place(labels.next);
      block(loop.other, labels);
    }
    out_.place(exit);
    room_for_rounds_ = room;
  }

  void loop(const Statement& statement, const Statement* before) {
    if (const auto rounds = before ? counted_rounds(thread_, *before, statement, room_for_rounds_) : std::nullopt)
      return write_out(statement, *rounds);
    const int head = out_.new_label();
    const LoopLabels labels{out_.new_label(), out_.new_label()};
    out_.place(head);
    if (statement.kind == Statement::Kind::while_loop) leave_unless(statement.expr, labels.exit, labels.exit);
    block(statement.body, labels);
    out_.place(labels.next);
    block(statement.other, labels);
    out_.start_line(statement.line);
    if (statement.kind == Statement::Kind::do_loop) leave_unless(statement.expr, labels.exit, labels.exit);
    out_.jump(head);
    out_.place(labels.exit);
  }

  void branch(const Statement& statement, LoopLabels labels) {
    const int otherwise = out_.new_label();
    const int done = out_.new_label();
    leave_unless(statement.expr, otherwise, done);
    block(statement.body, labels);
    if (!statement.other.empty()) out_.jump(done);
    out_.place(otherwise);
    block(statement.other, labels);
    out_.place(done);
  }

  void block(const Block& statements, LoopLabels labels) {
    for (const Statement* next = statements.data(); next != statements.data() + statements.size(); ++next) {
      const Statement& statement = *next;
      out_.start_line(statement.line);
      switch (statement.kind) {
        case Statement::Kind::comment: break;
        case Statement::Kind::evaluate:
          if (statement.waits) {
            loop(as_loop(statement), nullptr);
          } else {
            value(statement.expr);
          }
          break;
        case Statement::Kind::assign: next = joined_assignments(next); break;
        case Statement::Kind::fence: fence(statement); break;
        case Statement::Kind::go_to: out_.jump(label_for(statement.target)); break;
        case Statement::Kind::label: place(statement.target); break;
        case Statement::Kind::branch: branch(statement, labels); break;
        case Statement::Kind::break_loop: out_.jump(labels.exit); break;
        case Statement::Kind::continue_loop: out_.jump(labels.next); break;
        default: loop(statement, &statement == statements.data() ? nullptr : &statement - 1);
      }
    }
  }

  const Language& language_;
  const Test& test_;
  const Thread& thread_;
  Mapping mapping_;
  FlatBuilder out_;
  std::map<int, int> open_labels_;
  std::map<const Expr*, int> evaluated_;  // steps, with the registers that hold them
  int room_for_rounds_ = 4;               // nested loops share it
};

}  // namespace

FlatThread lower_in(const Language& language, const Test& test, const Thread& thread, Mapping mapping) {
  return CLowering(language, test, thread, mapping).run();
}

}  // namespace fenceline::language
