// C threads as text.
#include "language/syntax/print.hpp"

#include <fmt/format.h>

#include "base/support/lookup.hpp"
#include "language/dialects/c/c.hpp"
#include "language/dialects/c/calls.hpp"
#include "language/dialects/c/intrinsics.hpp"

namespace fenceline::language {
namespace {

struct CPrinter {
  const Language& language;
  const Test& test;
  const Thread& thread;

  // "x", "&a[i]" or "p".
  std::string pointer(const Expr& place) const {
    if (place.kind == Expr::Kind::place && place.args.empty()) return test.locations[place.index].name;
    if (place.kind == Expr::Kind::place && place.index == by_pointer) return expression(place.args[0]);
    return fmt::format("&{}", expression(place));
  }

  std::string access(const Expr& expr) const {
    if (expr.order == Order::plain)
      return expr.kind == Expr::Kind::load ? expression(expr.args[0])
                                           : fmt::format("{} = {}", expression(expr.args[0]), expression(expr.args[1]));
    if (language.print_access) {
      Strings operands{pointer(expr.args[0])};
      for (std::size_t i = 1; i < expr.args.size(); ++i) operands.push_back(expression(expr.args[i]));
      return language.print_access(expr, expression(expr.args[0]), operands);
    }
    if (expr.call == stream_intrinsic)
      return fmt::format("{}((int*){}, {})", expr.call,
                         expr.args[0].args.empty() ? pointer(expr.args[0]) : "(" + pointer(expr.args[0]) + ")",
                         expression(expr.args[1]));
    if (!expr.call.empty()) return fmt::format("{}({})", expr.call, pointer(expr.args[0]));
    const CCall* call = find_first(
        c_calls, [&](const CCall& c) { return c.kind == expr.kind && c.op == expr.op && c.weak == expr.weak; });
    const bool compares = expr.kind == Expr::Kind::compare_exchange;
    Strings args{pointer(expr.args[0])};
    if (compares) args.push_back(pointer(expr.args[1]));
    if (expr.kind != Expr::Kind::load) args.push_back(expression(expr.args.back()));
    args.push_back(fmt::format("memory_order_{}", name_of(expr.order)));
    if (compares) args.push_back(fmt::format("memory_order_{}", name_of(expr.failure_order)));
    return fmt::format("{}_explicit({})", call->name, join(args, ", "));
  }

  // Comparisons under bitwise operators get brackets that C does not need: herd7 ranks them otherwise.
  std::string operand(const Expr& expr, Operator outer, bool on_right) const {
    std::string text = expression(expr);
    if (expr.kind != Expr::Kind::operation)
      return outer == Operator::negate && text.starts_with('-') ? fmt::format("({})", text) : text;
    const bool bitwise = outer >= Operator::bit_and && outer <= Operator::shift_right;
    const bool loose =
        precedence(expr.op) < precedence(outer) + on_right || (bitwise && expr.op != outer && expr.args.size() == 2);
    return loose ? fmt::format("({})", text) : text;
  }

  static std::string constant(const Expr& expr) {
    if (expr.type.bits < 32) return std::to_string(expr.value);
    // No literal holds the size of the lowest number.
    if (expr.value < 0 && expr.type.is_signed && apply(Operator::negate, expr.value, 0, expr.type) == expr.value)
      return fmt::format("({} - 1)", constant({.type = expr.type, .value = expr.value + 1}));
    return fmt::format("{}{}{}", value_text(expr.value, expr.type), expr.type.is_signed ? "" : "u",
                       expr.type.bits == 64 ? "l" : "");
  }

  static bool is_null_beside_address(const Expr& operation) {
    const Expr& right = operation.args[1];
    return operation.args[0].kind == Expr::Kind::address && yields_truth_value(operation.op) &&
           right.kind == Expr::Kind::constant && right.value == 0;
  }

  std::string expression(const Expr& expr) const {
    switch (expr.kind) {
      case Expr::Kind::constant: return constant(expr);
      case Expr::Kind::local: return thread.registers[expr.index].name;
      case Expr::Kind::address: return test.locations[expr.index].name;
      case Expr::Kind::cast:
        return fmt::format("({}){}", type_name(expr.type), operand(expr.args[0], Operator::negate, false));
      case Expr::Kind::place: {
        if (expr.index == by_pointer) return "*" + operand(expr.args[0], Operator::negate, false);
        const std::string& name = test.locations[expr.index].name;
        return expr.args.empty() ? fmt::format("*{}", name) : fmt::format("{}[{}]", name, expression(expr.args[0]));
      }
      case Expr::Kind::operation:
        if (expr.args.size() == 1) return fmt::format("{}{}", spelling(expr.op), operand(expr.args[0], expr.op, true));
        return fmt::format("{} {} {}", operand(expr.args[0], expr.op, false), spelling(expr.op),
                           is_null_beside_address(expr) ? "NULL" : operand(expr.args[1], expr.op, true));
      default: return access(expr);
    }
  }

  // Without the closing ';' or the body.
  std::string head(const Statement& statement) const {
    switch (statement.kind) {
      case Statement::Kind::comment: return "";
      case Statement::Kind::evaluate: {
        const bool is_sum = statement.expr.kind == Expr::Kind::operation;
        return is_sum ? fmt::format("({})", expression(statement.expr)) : expression(statement.expr);
      }
      case Statement::Kind::assign: {
        const Register& reg = thread.registers[statement.target];
        return fmt::format("{}{} = {}", statement.declares ? type_name(reg.type) + " " : "", reg.name,
                           expression(statement.expr));
      }
      case Statement::Kind::go_to:
        return statement.target == end_of_thread ? "return" : fmt::format("goto label{}", statement.target);
      case Statement::Kind::label: return fmt::format("label{}:", statement.target);
      case Statement::Kind::fence:
        if (language.print_fence) return language.print_fence(statement);
        if (!statement.call.empty()) return fmt::format("{}()", statement.call);
        return fmt::format("atomic_{}_fence(memory_order_{})", statement.compiler_only ? "signal" : "thread",
                           name_of(statement.order));
      case Statement::Kind::branch: return fmt::format("if ({})", expression(statement.expr));
      case Statement::Kind::break_loop: return "break";
      case Statement::Kind::continue_loop: return "continue";
      default:
        if (statement.other.empty()) return fmt::format("while ({})", expression(statement.expr));
        return fmt::format("for (; {}; {})", expression(statement.expr), head(statement.other[0]));
    }
  }

  std::string braced(const Block& body, const std::string& indent) const {
    return body.empty() ? "{}" : fmt::format("{{\n{}{}}}", block(body, indent + "  "), indent);
  }

  // The counter of a for loop goes back into its head, so that two such loops may use one name.
  static bool opens_for_loop(const Block& statements, std::size_t at) {
    return at + 1 < statements.size() && statements[at].declares &&
           statements[at + 1].kind == Statement::Kind::while_loop && !statements[at + 1].other.empty() &&
           statements[at].line == statements[at + 1].line;
  }

  // As operands of one sum, which keeps their order open. Moves `at` to the last of them.
  std::string joined(const Block& statements, std::size_t& at) const {
    const std::string first = fmt::format("!({})", head(statements[at]));
    return statements[at].joins_next ? first + " + " + joined(statements, ++at) : first;
  }

  std::string block(const Block& statements, const std::string& indent) const {
    std::string text;
    for (std::size_t at = 0; at < statements.size(); ++at) {
      const std::string counter = opens_for_loop(statements, at) ? head(statements[at++]) : "";
      const Statement& statement = statements[at];
      std::string line = statement.joins_next ? joined(statements, at) : head(statement);
      if (!counter.empty()) line.insert(std::string_view("for (").size(), counter);
      if (statement.kind == Statement::Kind::do_loop) {
        line = fmt::format("do {} {};", braced(statement.body, indent), line);
      } else if (statement.kind == Statement::Kind::branch || statement.kind == Statement::Kind::while_loop) {
        line += " " + braced(statement.body, indent);
        if (statement.kind == Statement::Kind::branch && !statement.other.empty())
          line += " else " + braced(statement.other, indent);
      } else if (statement.kind != Statement::Kind::comment) {
        line += ';';
      }
      if (!statement.comment.empty()) line += fmt::format("{}// {}", line.empty() ? "" : "  ", statement.comment);
      if (!line.empty()) text += fmt::format("{}{}\n", indent, line);
    }
    return text;
  }

  // A body that began on this line, in braces, so that what follows it is not taken for a part of it.
  std::string body_on_line(const Block& body, int line) const {
    if (body.empty()) return "{}";
    const std::string text = on_line(body, line);
    return fmt::format("{{ {}{}}}", text.empty() ? "" : text + " ", body.back().line == line ? "" : "... ");
  }

  std::string on_line(const Block& statements, int line) const {
    Strings found;
    for (const Statement& statement : statements) {
      if (statement.kind == Statement::Kind::comment) continue;
      if (statement.line != line) {
        found.push_back(on_line(statement.body, line));
        found.push_back(on_line(statement.other, line));
      } else if (statement.kind == Statement::Kind::do_loop) {
        found.push_back(fmt::format("do {} {};", body_on_line(statement.body, line), head(statement)));
      } else if (statement.kind == Statement::Kind::branch && !statement.other.empty()) {
        found.push_back(fmt::format("{} {} else {}", head(statement), body_on_line(statement.body, line),
                                    body_on_line(statement.other, line)));
      } else if (statement.kind == Statement::Kind::branch || statement.is_loop()) {
        found.push_back(fmt::format("{} {}", head(statement), body_on_line(statement.body, line)));
      } else {
        found.push_back(head(statement) + ";");
      }
    }
    std::erase(found, "");
    return join(found, " ");
  }
};

std::string pointee_type(IntType type, bool atomic) {
  if (!atomic) return type_name(type);
  if (type.is_pointer()) return fmt::format("_Atomic({})", type_name(type));
  return type == int_type ? "atomic_int" : "_Atomic " + type_name(type);
}

// Blocks that were only scopes are gone, so a variable may be declared where it is known already.
Block without_second_declarations(Block block, std::vector<int> known = {}) {
  for (std::size_t at = 0; at < block.size(); ++at) {
    Statement& statement = block[at];
    statement.declares &= !has(known, statement.target);
    std::vector<int> inner = known;
    if (CPrinter::opens_for_loop(block, at)) {
      inner.push_back(block[at++].target);
    } else if (statement.declares) {
      known.push_back(statement.target);
    }
    block[at].body = without_second_declarations(std::move(block[at].body), inner);
    block[at].other = without_second_declarations(std::move(block[at].other), inner);
  }
  return block;
}

std::string print_thread(const Language& language, const Test& test, int index) {
  const Thread& thread = test.threads[index];
  // Through an atomic_int*, C would make a plain access seq_cst.
  std::vector<bool> plain(test.locations.size());
  for_each_access(thread.body, [&](const Expr& access, const Statement&) {
    if (access.order == Order::plain && access.args[0].index != by_pointer) plain[access.args[0].index] = true;
  });
  const std::vector<LocationUse> uses = location_use(test, thread);
  Strings parameters;
  for (const Parameter& parameter : thread.parameters) {
    const Location& location = test.locations[parameter.location];
    const bool atomic = uses[parameter.location].atomic && !plain[parameter.location] && !language.print_access;
    parameters.push_back(fmt::format("{}{}* {}", parameter.is_volatile ? "volatile " : "",
                                     pointee_type(location.type, atomic), location.name));
  }
  return fmt::format("P{} ({}) {{\n{}}}\n", index, join(parameters, ", "),
                     CPrinter{language, test, thread}.block(without_second_declarations(thread.body), "  "));
}

}  // namespace

std::string print_threads_in(const Language& language, const Test& test) {
  std::string text;
  for (int thread = 0; thread < count_of(test.threads); ++thread)
    text += comment_block(test.threads[thread].comment) + print_thread(language, test, thread) + "\n";
  return text;
}

std::string line_text_in(const Language& language, const Test& test, const Thread& thread, int line) {
  return CPrinter{language, test, thread}.on_line(thread.body, line);
}

}  // namespace fenceline::language
