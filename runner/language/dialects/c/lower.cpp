// C statements as ops.
#include <map>
#include <utility>

#include "language/dialects/c/c.hpp"
#include "language/dialects/c/counted_loop.hpp"
#include "language/ir/flat_builder.hpp"

namespace fenceline::language {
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
      const int outer = out_.end_control_at(-1);
      leave_unless(expr, done, done);
      out_.end_control_at(outer);
      out_.assign(result, {.constant = 1});
      out_.place(done);
      return {result};
    }
    const auto [a, b] =
        expr.args.size() == 1 ? std::pair(value(expr.args[0]), Source{}) : operands(expr.args[0], expr.args[1]);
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
    Op op = out_.access(kind, locations_of(test_, place), address, place.type);
    op.op = expr.op;
    op.order = expr.order;
    op.a = moves_pointer(expr) ? scaled(operand, stride_of(place.type)) : operand;
    if (op.reads()) op.result = out_.temporary();
    if (language_.lower_access && expr.order != Order::plain) {
      if (expr.args.size() == 3) op.b = value(expr.args[1]);
      return language_.lower_access(out_, expr, std::move(op), mapping_);
    }
    if (kind == Op::Kind::compare_swap) return compare_exchange(expr, op);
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
    const bool is_operation = condition.kind == Expr::Kind::operation;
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
      out_.add({.kind = Op::Kind::fence, .order = statement.order});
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
    for (const Statement& statement : statements) {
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
        case Statement::Kind::assign:
          out_.assign(statement.target, value(statement.expr), thread_.registers[statement.target].type);
          break;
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
  int room_for_rounds_ = 4;  // nested loops share it
};

}  // namespace

bool order_matters(const Expr& left, const Expr& right) {
  return (touches_memory(left) && touches_memory(right)) || changes_variable_of(left, right) ||
         changes_variable_of(right, left);
}

FlatThread lower_in(const Language& language, const Test& test, const Thread& thread, Mapping mapping) {
  return CLowering(language, test, thread, mapping).run();
}

}  // namespace fenceline::language
