// C statements as C++ with the compiler's atomic builtins, which is what <atomic> itself comes down to.
#include <fmt/core.h>

#include "codegen/generate.hpp"
#include "support/lookup.hpp"
#include "support/text.hpp"

namespace fenceline {
namespace {

std::string order_name(Order order) { return "__ATOMIC_" + upper_case(name_of(order)); }

class CGenerator {
 public:
  CGenerator(const Program& program, const Thread& thread) : program_(program), thread_(thread) {}

  std::string block(const Block& statements) {
    std::string text;
    for (const Statement& statement : statements) text += line(statement);
    return text;
  }

 private:
  std::string pointer(const Expr& place) {
    if (place.kind == Expr::Kind::local)
      return fmt::format("reinterpret_cast<{}*>(&r{})", cpp_type(place.type), place.index);
    if (place.args.empty()) return fmt::format("l{}", place.index);
    return fmt::format("element(l{}, {}, {}, cell_gap)", place.index, expression(place.args[0]),
                       program_.locations[place.index].initial.size());
  }

  std::string converted(const Expr& expr, IntType type) {
    return fmt::format("static_cast<{}>({})", cpp_type(type), expression(expr));
  }

  std::string operation(const Expr& expr) {
    const IntType type = operating_type(expr);
    if (expr.args.size() == 1) return fmt::format("({}{})", spelling(expr.op), converted(expr.args[0], type));
    const std::string a = converted(expr.args[0], type);
    const std::string b = converted(expr.args[1], type);
    if (expr.op == Operator::divide || expr.op == Operator::remainder)
      return fmt::format("{}({}, {})", expr.op == Operator::divide ? "divide" : "modulo", a, b);
    if (expr.op == Operator::shift_left || expr.op == Operator::shift_right)
      return fmt::format("({} {} ({} & {}))", a, spelling(expr.op), b, type.bits - 1);
    return fmt::format("({} {} {})", a, spelling(expr.op), b);
  }

  std::string update(const Expr& expr) {
    const bool replaces = expr.op == Operator::replace;
    const char* name = replaces                        ? "exchange_n"
                       : expr.op == Operator::add      ? "fetch_add"
                       : expr.op == Operator::subtract ? "fetch_sub"
                       : expr.op == Operator::bit_and  ? "fetch_and"
                       : expr.op == Operator::bit_or   ? "fetch_or"
                                                       : "fetch_xor";
    const std::string type = cpp_type(expr.type);
    const std::string operand = converted(expr.args[1], expr.type);
    const auto call = [&](const std::string& with) {
      return fmt::format("__atomic_{}({}, {}, {})", name, pointer(expr.args[0]), with, order_name(expr.order));
    };
    if (loop_depth_ == 0) return call(operand);
    const std::string now = replaces ? "operand" : fmt::format("old {} operand", spelling(expr.op));
    return fmt::format("[&]({0} operand) {{ const {0} old = {1}; return note_change<{0}>(old, {2}, changes); }}({3})",
                       type, call("operand"), now, operand);
  }

  // The builtin wants a failure order no stronger than the success order, as C11 did.
  std::string compare_exchange(const Expr& expr) {
    const IntType type = expr.args[0].type;
    const std::string call =
        fmt::format("__atomic_compare_exchange_n({}, ({}*){}, {}, {}, {}, {})", pointer(expr.args[0]), cpp_type(type),
                    pointer(expr.args[1]), converted(expr.args[2], type), expr.weak,
                    order_name(strongest(expr.order, expr.failure_order)), order_name(expr.failure_order));
    return loop_depth_ == 0 ? call : fmt::format("note_change<bool>({}, false, changes)", call);
  }

  std::string expression(const Expr& expr) {
    const bool plain = expr.order == Order::plain;
    switch (expr.kind) {
      case Expr::Kind::constant: return cpp_constant(expr.value, expr.type);
      case Expr::Kind::local: return fmt::format("r{}", expr.index);
      case Expr::Kind::operation: return operation(expr);
      case Expr::Kind::load:
        return plain ? fmt::format("+*{}", pointer(expr.args[0]))
                     : fmt::format("__atomic_load_n({}, {})", pointer(expr.args[0]), order_name(expr.order));
      case Expr::Kind::update: return update(expr);
      case Expr::Kind::compare_exchange: return compare_exchange(expr);
      default: {
        const std::string value = converted(expr.args[1], expr.type);
        const std::string store =
            plain ? fmt::format("*{} = {}", pointer(expr.args[0]), value)
                  : fmt::format("__atomic_store_n({}, {}, {})", pointer(expr.args[0]), value, order_name(expr.order));
        return loop_depth_ == 0 ? store : store + "; ++changes";
      }
    }
  }

  // Every so often, a loop shows the engine all that it could have changed: its variables and its count of writes.
  std::string loop(const Statement& statement) {
    const int number = loops_++;
    ++loop_depth_;
    std::string signature = fmt::format("mix({}, changes)", number);
    std::vector<int> assigned;
    const auto note_assigned = [&](const Statement& inner) {
      if (inner.kind == Statement::Kind::assign) add_once(assigned, inner.target);
      for_each_expr(inner.expr, [&](const Expr& expr) {
        if (expr.kind == Expr::Kind::compare_exchange && expr.args[1].kind == Expr::Kind::local)
          add_once(assigned, expr.args[1].index);
      });
    };
    note_assigned(statement);
    for_each_statement(statement.body, note_assigned);
    for_each_statement(statement.other, note_assigned);
    for (const int reg : assigned) signature = fmt::format("mix({}, r{})", signature, reg);

    const std::string test = fmt::format("if (!{}) break;\n", converted(statement.expr, {1, false}));
    const bool tests_first = statement.kind == Statement::Kind::while_loop;
    enclosing_.push_back(number);
    const std::string body = block(statement.body);
    enclosing_.pop_back();
    std::string text = fmt::format(
        "for (unsigned long long round = 1;; ++round) {{\n{}{{\n{}}}\nnext{}:;\n{}{}"
        "if (__builtin_expect(round % rounds_per_wait == 0, 0) && ask_engine(frame, i, {}, round)) GIVE_UP;\n}}\n",
        tests_first ? test : "", body, number, block(statement.other), tests_first ? "" : test, signature);
    --loop_depth_;
    return text;
  }

  std::string line(const Statement& statement) {
    switch (statement.kind) {
      case Statement::Kind::comment: return "";
      case Statement::Kind::evaluate: return expression(statement.expr) + ";\n";
      case Statement::Kind::assign:
        return fmt::format("r{} = {};\n", statement.target,
                           converted(statement.expr, thread_.registers[statement.target].type));
      case Statement::Kind::fence:
        return fmt::format("__atomic_{}_fence({});\n", statement.compiler_only ? "signal" : "thread",
                           order_name(statement.order));
      case Statement::Kind::branch: {
        const std::string body = block(statement.body);
        return fmt::format("if ({}) {{\n{}}} else {{\n{}}}\n", expression(statement.expr), body,
                           block(statement.other));
      }
      case Statement::Kind::break_loop: return "break;\n";
      case Statement::Kind::continue_loop: return fmt::format("goto next{};\n", enclosing_.back());
      default: return loop(statement);
    }
  }

  const Program& program_;
  const Thread& thread_;
  std::vector<int> enclosing_;
  int loops_ = 0;
  int loop_depth_ = 0;
};

}  // namespace

std::string generate_c_body(const Program& program, const Thread& thread) {
  return "unsigned changes = 0;\n" + CGenerator(program, thread).block(thread.body);
}

}  // namespace fenceline
