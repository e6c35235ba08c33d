// The body of a C thread, as a tree.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "language/ir/order.hpp"
#include "language/ir/value.hpp"

namespace fenceline::language {

constexpr int by_pointer = -1;

struct Expr {
  enum class Kind : std::uint8_t {
    constant,
    local,             // index is a register of the thread
    address,           // of the location `index`
    cast,              // of one arg
    place,             // index is a location, and args holds any subscript; or it is by_pointer, and args holds that
    operation,         // op, on one or two args
    load,              // args: place
    store,             // args: place, value
    update,            // a read-modify-write with op; args: place, operand
    compare_exchange,  // args: place, expected (a place or a local), desired
  };

  Kind kind = Kind::constant;
  IntType type;
  Value value = 0;
  int index = 0;
  Operator op = Operator::replace;
  Order order = Order::plain;
  Order failure_order = Order::relaxed;
  bool weak = false;
  std::vector<Expr> args;
  std::string_view call;    // a primitive that is none of C11's atomics; from a parser's own table, never from the file
  bool has_prefix = false;  // in the file, as atomic_xchg has beside xchg
  bool is_fixed = false;    // no rewrite or repair can give it another order
  bool is_indivisible = false;  // it comes from a helper, so no other operand's access falls between two of its own

  int pause_point = -1;  // see pause_points.hpp

  bool is_access() const { return kind >= Kind::load; }
};

constexpr int end_of_thread = -1;

struct Statement;
using Block = std::vector<Statement>;

struct Statement {
  enum class Kind : std::uint8_t {
    comment,
    evaluate,    // expr
    assign,      // target = expr
    fence,       // order; compiler_only for atomic_signal_fence
    branch,      // if (expr) body else other
    while_loop,  // for (; expr; other) body
    do_loop,     // do body while (expr)
    break_loop,
    continue_loop,
    go_to,  // forwards, to the label `target` in an enclosing block, or to the end of the thread
    label,
  };

  Kind kind = Kind::comment;
  int line = 0;
  Expr expr;
  int target = 0;
  bool declares = false;
  bool joins_next =
      false;  // this assignment and the next are operands of one expression, in an order that C leaves open
  Order order = Order::relaxed;
  bool compiler_only = false;
  std::string_view call;  // for a fence that has more to it than its order
  bool waits = false;     // it may loop, for a lock or a grace period
  Block body;
  Block other;
  std::string comment;  // beside the statement; for Kind::comment, the whole line

  bool is_loop() const { return kind == Kind::while_loop || kind == Kind::do_loop; }
};

// Visits the expression and all within it, outermost first.
template <class ExprType, class Visit>
void for_each_expr(ExprType& expr, const Visit& visit) {
  visit(expr);
  for (auto& arg : expr.args) for_each_expr(arg, visit);
}

template <class BlockType, class Visit>
void for_each_statement(BlockType& block, const Visit& visit) {
  for (auto& statement : block) {
    visit(statement);
    for_each_statement(statement.body, visit);
    for_each_statement(statement.other, visit);
  }
}

// Visits every memory access with the statement that it is in.
template <class BlockType, class Visit>
void for_each_access(BlockType& block, const Visit& visit) {
  for_each_statement(block, [&](auto& statement) {
    for_each_expr(statement.expr, [&](auto& expr) {
      if (expr.is_access()) visit(expr, statement);
    });
  });
}

inline bool touches_memory(const Expr& expr) {
  bool found = false;
  for_each_expr(expr, [&](const Expr& part) { found |= part.is_access(); });
  return found;
}

inline bool touches_memory(const Block& block) {
  bool found = false;
  for_each_access(block, [&](const Expr&, const Statement&) { found = true; });
  return found;
}

// A pointer plus or minus something, which counts in elements.
inline bool moves_pointer(const Expr& expr) {
  return (expr.op == Operator::add || expr.op == Operator::subtract) && !expr.args.empty() &&
         expr.args[0].type.is_pointer();
}

// The type in which an operation is carried out; a comparison's result has another.
inline IntType operating_type(Operator op, IntType first, IntType last) {
  return common_type(first, op == Operator::shift_left || op == Operator::shift_right ? int_type : last);
}

inline IntType operating_type(const Expr& operation) {
  return operating_type(operation.op, operation.args.front().type, operation.args.back().type);
}

inline IntType result_type(Operator op, IntType first, IntType last) {
  if (yields_truth_value(op)) return int_type;
  const bool moves = (op == Operator::add || op == Operator::subtract) && first.is_pointer() && !last.is_pointer();
  return moves ? first : operating_type(op, first, last);
}

}  // namespace fenceline::language
