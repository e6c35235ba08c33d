// C statements as ops.
#include <utility>

#include "dialects/c/c.hpp"
#include "dialects/c/counted_loop.hpp"
#include "program/flat_builder.hpp"

namespace fenceline {
namespace {

// Whether a compare-exchange in one expression can change a variable that the other reads.
bool changes_variable_of(const Expr& changer, const Expr& reader) {
  bool found = false;
  for_each_expr(changer, [&](const Expr& call) {
    if (call.kind != Expr::Kind::compare_exchange || call.args[1].kind != Expr::Kind::local) return;
    for_each_expr(
        reader, [&](const Expr& part) { found |= part.kind == Expr::Kind::local && part.index == call.args[1].index; });
  });
  return found;
}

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

  // C leaves the order of two operands open, so both orders are listed where it matters.
  std::pair<Source, Source> operands(const Expr& left, const Expr& right) {
    if (!order_matters(left, right)) return {value(left), value(right)};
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
    return out_.compute(expr.op, a, b, operating_type(expr));
  }

  Op plain_access(Op::Kind kind, const Expr& place, Source address) const {
    Op op = out_.access(kind, place.index, address, place.type);
    op.order = Order::plain;
    return op;
  }

  Source compare_exchange(const Expr& expr, Op op) {
    const Expr& expected = expr.args[1];
    const bool in_memory = expected.kind == Expr::Kind::place;
    const Source address = value(expected);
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
    const auto [address, operand] =
        expr.kind == Expr::Kind::load ? std::pair(value(place), Source{}) : operands(place, expr.args.back());
    const Op::Kind kind = op_kind_of(expr);
    Op op = out_.access(kind, place.index, address, place.type);
    op.op = expr.op;
    op.order = expr.order;
    op.a = operand;
    if (op.reads()) op.result = out_.temporary();
    if (kind == Op::Kind::compare_swap) return compare_exchange(expr, op);
    out_.add(op);
    return {op.result};
  }

  Source element_address(const Expr& place) {
    const Value first = address_of(place.index);
    const Source subscript = place.args.empty() ? Source{} : value(place.args[0]);
    if (subscript.is_constant())
      return {.constant = apply(Operator::add, first, subscript.constant, long_type).value_or(0)};
    return out_.compute(Operator::add, {.constant = first}, subscript, long_type);
  }

  Source value(const Expr& expr) {
    switch (expr.kind) {
      case Expr::Kind::constant: return {.constant = expr.value};
      case Expr::Kind::local: return {expr.index};
      case Expr::Kind::place: return element_address(expr);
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
            out_.add({.kind = Op::Kind::fence, .order = statement.order});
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

bool order_matters(const Expr& left, const Expr& right) {
  return (touches_memory(left) && touches_memory(right)) || changes_variable_of(left, right) ||
         changes_variable_of(right, left);
}

FlatThread lower_c(const Program& program, int thread, Mapping mapping) {
  FlatThread code = CLowering(program, program.threads[thread]).run();
  optimise(code, program, thread, mapping);
  return code;
}

}  // namespace fenceline
