// C statements as ops.
#include <utility>

#include "model/counted_loop.hpp"
#include "model/flat_builder.hpp"

namespace fenceline {
namespace {

// Compilers fold r ^ r, r - r and r * 0, so no processor ever sees a dependency through them.
bool folds_to_zero(const Expr& expr) {
  if (expr.args.size() != 2) return false;
  const Expr& a = expr.args[0];
  const Expr& b = expr.args[1];
  if (expr.op == Operator::bit_xor || expr.op == Operator::subtract)
    return a.kind == Expr::Kind::local && b.kind == Expr::Kind::local && a.index == b.index;
  return (expr.op == Operator::multiply || expr.op == Operator::bit_and) &&
         any(expr.args, [](const Expr& arg) { return arg.kind == Expr::Kind::constant && arg.value == 0; });
}

class CLowering {
 public:
  CLowering(const Program& program, const Thread& thread) : thread_(thread), out_(program, thread, 0) {}

  FlatThread run() {
    block(thread_.body, {});
    return out_.finish();
  }

 private:
  struct LoopLabels {
    int next = 0;
    int exit = 0;
  };

  // C leaves the order of two operands open, so both orders are listed when both touch memory.
  std::pair<Source, Source> operands(const Expr& left, const Expr& right) {
    if (!touches_memory(left) || !touches_memory(right)) return {value(left), value(right)};
    const int a = out_.temporary();
    const int b = out_.temporary();
    const auto left_then_right = [&] {
      out_.assign(a, value(left));
      out_.assign(b, value(right));
    };
    const auto right_then_left = [&] {
      out_.assign(b, value(right));
      out_.assign(a, value(left));
    };
    out_.either(false, left_then_right, right_then_left);
    return {{a}, {b}};
  }

  Source operation(const Expr& expr) {
    if (expr.op == Operator::logical_and || expr.op == Operator::logical_or) {
      const int result = out_.temporary();
      const int done = out_.new_label();
      out_.assign(result, {});
      jump_when(false, expr, done);
      out_.assign(result, {.constant = 1});
      out_.place(done);
      return {result};
    }
    const auto [a, b] =
        expr.args.size() == 1 ? std::pair(value(expr.args[0]), Source{}) : operands(expr.args[0], expr.args[1]);
    return folds_to_zero(expr) ? Source{} : out_.compute(expr.op, a, b, operating_type(expr));
  }

  Op plain_access(Op::Kind kind, const Expr& place, Source offset) const {
    Op op = out_.access(kind, place.index, offset, place.type);
    op.order = Order::plain;
    return op;
  }

  Source compare_exchange(const Expr& expr, Op op) {
    const Expr& expected = expr.args[1];
    const bool in_memory = expected.kind == Expr::Kind::place;
    const Source offset = value(expected);
    op.b = {in_memory ? out_.temporary() : expected.index};
    if (in_memory) {
      Op load = plain_access(Op::Kind::load, expected, offset);
      load.result = op.b.reg;
      out_.add(load);
    }
    op.status = out_.temporary();
    op.failure_order = expr.failure_order;
    const auto fail_for_no_reason = [&] {
      Op load = op;
      load.kind = Op::Kind::load;
      load.order = expr.failure_order;
      load.status = -1;
      out_.add(load);
      out_.assign(op.status, {});
    };
    if (expr.weak) {
      out_.either(
          true, [&] { out_.add(op); }, fail_for_no_reason);
    } else {
      out_.add(op);
    }
    const int done = out_.new_label();
    out_.jump_if({op.status}, done);
    if (in_memory) {
      Op store = plain_access(Op::Kind::store, expected, offset);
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
    const auto [offset, operand] =
        expr.kind == Expr::Kind::load ? std::pair(value(place), Source{}) : operands(place, expr.args.back());
    const Op::Kind kind = expr.kind == Expr::Kind::load     ? Op::Kind::load
                          : expr.kind == Expr::Kind::store  ? Op::Kind::store
                          : expr.kind == Expr::Kind::update ? Op::Kind::update
                                                            : Op::Kind::compare_swap;
    Op op = out_.access(kind, place.index, offset, place.type);
    op.op = expr.op;
    op.order = expr.order;
    op.a = operand;
    op.from_c = true;
    if (op.reads()) op.result = out_.temporary();
    if (kind == Op::Kind::compare_swap) return compare_exchange(expr, op);
    out_.add(op);
    return {op.result};
  }

  // The value of a place is its subscript.
  Source value(const Expr& expr) {
    switch (expr.kind) {
      case Expr::Kind::constant: return {.constant = expr.value};
      case Expr::Kind::local: return {expr.index};
      case Expr::Kind::place: return expr.args.empty() ? Source{} : value(expr.args[0]);
      case Expr::Kind::operation: return operation(expr);
      default: return access(expr);
    }
  }

  void jump_when(bool truth, const Expr& test, int label) {
    const bool is_operation = test.kind == Expr::Kind::operation;
    if (test.kind == Expr::Kind::constant) {
      if ((test.value != 0) == truth) out_.jump(label);
    } else if (is_operation && test.op == Operator::logical_not) {
      jump_when(!truth, test.args[0], label);
    } else if (is_operation && (test.op == Operator::logical_and || test.op == Operator::logical_or)) {
      const bool decisive = test.op == Operator::logical_or;
      const int skip = out_.new_label();
      jump_when(decisive, test.args[0], decisive == truth ? label : skip);
      jump_when(truth, test.args[1], label);
      out_.place(skip);
    } else {
      const Source result = value(test);
      out_.jump_if(truth ? result : out_.compute(Operator::logical_not, result, {}, long_type), label);
    }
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
    if (statement.kind == Statement::Kind::while_loop) jump_when(false, statement.expr, labels.exit);
    block(statement.body, labels);
    out_.place(labels.next);
    block(statement.other, labels);
    out_.start_line(statement.line);
    if (statement.kind == Statement::Kind::do_loop) jump_when(false, statement.expr, labels.exit);
    out_.jump(head);
    out_.place(labels.exit);
  }

  void branch(const Statement& statement, LoopLabels labels) {
    const int otherwise = out_.new_label();
    const int done = out_.new_label();
    jump_when(false, statement.expr, otherwise);
    block(statement.body, labels);
    if (!statement.other.empty()) out_.jump(done);
    out_.place(otherwise);
    block(statement.other, labels);
    out_.place(done);
  }

  void block(const Block& statements, LoopLabels labels) {
    for (const Statement& statement : statements) {
      out_.start_line(statement.line);
      switch (statement.kind) {
        case Statement::Kind::comment: break;
        case Statement::Kind::evaluate: value(statement.expr); break;
        case Statement::Kind::assign:
          out_.assign(statement.target, value(statement.expr), thread_.registers[statement.target].type);
          break;
        case Statement::Kind::fence:
          if (!statement.compiler_only && statement.order != Order::relaxed)
            out_.add({.kind = Op::Kind::fence,
                      .order = statement.order,
                      .barrier = statement.order == Order::acquire ? Barrier::loads : Barrier::full});
          break;
        case Statement::Kind::branch: branch(statement, labels); break;
        case Statement::Kind::break_loop: out_.jump(labels.exit); break;
        case Statement::Kind::continue_loop: out_.jump(labels.next); break;
        default: loop(statement, &statement == statements.data() ? nullptr : &statement - 1);
      }
    }
  }

  const Thread& thread_;
  FlatBuilder out_;
  int room_for_rounds_ = 4;  // nested loops share it
};

}  // namespace

FlatThread flatten_c(const Program& program, const Thread& thread) { return CLowering(program, thread).run(); }

}  // namespace fenceline
