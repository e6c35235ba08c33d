// The body of a C thread, as a tree.
#pragma once

#include <string>
#include <vector>

#include "program/order.hpp"
#include "program/value.hpp"

namespace fenceline {

struct Expr {
  enum class Kind : std::uint8_t {
    constant,
    local,             // index is a register of the thread
    place,             // index is a location; args holds the subscript, if it is an array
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

  bool is_access() const { return kind >= Kind::load; }
};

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
  };

  Kind kind = Kind::comment;
  int line = 0;
  Expr expr;
  int target = 0;
  bool declares = false;
  Order order = Order::relaxed;
  bool compiler_only = false;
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

// The type in which an operation is carried out; a comparison's result has another.
inline IntType operating_type(const Expr& operation) {
  const bool shifts = operation.op == Operator::shift_left || operation.op == Operator::shift_right;
  return common_type(operation.args.front().type, shifts ? int_type : operation.args.back().type);
}

}  // namespace fenceline
