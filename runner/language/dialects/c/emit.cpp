// C statements as C++ with the compiler's atomic builtins, which is what <atomic> itself comes down to.
#include <fmt/format.h>

#include <map>
#include <utility>

#include "base/support/lookup.hpp"
#include "base/support/text.hpp"
#include "language/dialects/c/c.hpp"
#include "language/dialects/c/evaluation_order.hpp"
#include "language/dialects/c/intrinsics.hpp"
#include "language/emit/generate.hpp"
#include "language/emit/origin.hpp"

namespace fenceline::language {
namespace {

std::string order_name(Order order) { return "__ATOMIC_" + upper_case(name_of(order)); }

std::string ours(const std::string& code) {
  return line_directive(abi::harness_line) + code + line_directive(abi::first_test_line);
}

std::vector<int> variables_changed_by(const Statement& loop) {
  std::vector<int> changed;
  const auto note = [&](const Statement& inner) {
    if (inner.kind == Statement::Kind::assign) add_once(changed, inner.target);
    for_each_expr(inner.expr, [&](const Expr& expr) {
      if (expr.kind == Expr::Kind::compare_exchange && expr.args[1].kind == Expr::Kind::local)
        add_once(changed, expr.args[1].index);
    });
  };
  note(loop);
  for_each_statement(loop.body, note);
  for_each_statement(loop.other, note);
  return changed;
}

// Whether the store can change memory only once: it is its location's only write, and writes a constant.
bool changes_memory_once(const Test& test, const Expr& store) {
  int writes = 0;
  for (const Thread& thread : test.threads)
    for_each_access(thread.body, [&](const Expr& access, const Statement&) {
      const auto is_target = [&](const Expr& arg) {
        return arg.kind == Expr::Kind::place && has(locations_of(test, arg), store.args[0].index);
      };
      writes += access.kind != Expr::Kind::load && std::ranges::any_of(access.args, is_target);
    });
  return writes == 1 && store.args[0].args.empty() && store.args[1].kind == Expr::Kind::constant;
}

class CGenerator {
 public:
  CGenerator(const Language& language, const Test& test, const Thread& thread)
      : language_(language), test_(test), thread_(thread) {
    for_each_statement(thread.body, [&](const Statement& statement) {
      if (statement.kind != Statement::Kind::comment) numbers_.emplace(&statement, count_of(numbers_));
    });
  }

  std::string block(const Block& statements) {
    std::string text;
    const int outer = statement_;
    for (const Statement& statement : statements) {
      if (statement.kind != Statement::Kind::comment) statement_ = numbers_.at(&statement);
      text += line(statement);
    }
    statement_ = outer;
    return text;
  }

 private:
  std::string traced(const Expr& access, const std::string& code) const {
    Origin origin{Origin::Kind::update, access.order, access.args[0].index, statement_};
    if (access.kind == Expr::Kind::load) origin.kind = Origin::Kind::load;
    if (access.kind == Expr::Kind::store) origin.kind = Origin::Kind::store;
    return with_origin(origin, code);
  }

  // A compiler may merge `*x = *x + 1` into one instruction, and give that the line of the sum.
  std::string as_part_of(const Expr& store, const std::string& code) const {
    const std::string own_line =
        line_directive(Origin{Origin::Kind::store, store.order, store.args[0].index, statement_}.line());
    return code.empty() ? "" : traced(store, replace_all(code, line_directive(abi::first_test_line), own_line));
  }

  std::string pointer(const Expr& place) {
    if (place.kind == Expr::Kind::local)
      return fmt::format("reinterpret_cast<{}*>(&r{})", cpp_type(place.type), place.index);
    if (place.args.empty()) return fmt::format("l{}", place.index);
    if (place.index == by_pointer)
      return fmt::format("reinterpret_cast<{}{}*>({})",
                         std::ranges::any_of(thread_.parameters, &Parameter::is_volatile) ? "volatile " : "",
                         cpp_type(place.type), converted(place.args[0], long_type));
    return fmt::format("element(l{}, {}, {}, {})", place.index, expression(place.args[0]),
                       test_.locations[place.index].initial.size(),
                       packs_arrays(test_) ? std::to_string(place.type.bytes()) : "cell_gap");
  }

  std::string converted(const Expr& expr, IntType type) {
    return fmt::format("static_cast<{}>({})", cpp_type(type), expression(expr));
  }

  // Left to itself, a compiler may interleave operands in ways that the models do not list. So where the order can
  // matter, the operands go into variables from left to right, and their texts become those variables.
  std::string in_order(std::initializer_list<std::string*> operands) {
    std::string declarations;
    for (std::string* operand : operands) {
      const std::string name = fmt::format("t{}", temporaries_++);
      declarations += fmt::format("auto {} = {}; ", name, std::exchange(*operand, name));
    }
    return declarations;
  }

  static std::string after(const std::string& declarations, const std::string& value) {
    return declarations.empty() ? value : fmt::format("({{ {}{}; }})", declarations, value);
  }

  // A pause is a barrier to the compiler. In a loop, it would hide that a plain access can be moved out of the loop.
  std::string pause_before(const Expr& access) const {
    if (access.pause_point < 0 || (access.order == Order::plain && !enclosing_.empty())) return "";
    return fmt::format("PAUSE({}); ", pause_text(access.pause_point, access.kind != Expr::Kind::load));
  }

  std::string load(const Expr& expr) {
    const std::string place = pointer(expr.args[0]);
    return after(pause_before(expr),
                 traced(expr, expr.order == Order::plain
                                  ? fmt::format("+*{}", place)
                                  : fmt::format("__atomic_load_n({}, {})", place, order_name(expr.order))));
  }

  std::string operation(const Expr& expr) {
    const IntType type = operating_type(expr);
    std::string a = converted(expr.args[0], type);
    if (expr.args.size() == 1) return fmt::format("({}{})", spelling(expr.op), a);
    std::string b = converted(expr.args[1], type);
    const bool short_circuits = expr.op == Operator::logical_and || expr.op == Operator::logical_or;
    const std::string first = !short_circuits && order_matters(expr.args[0], expr.args[1]) ? in_order({&a, &b}) : "";
    if (moves_pointer(expr)) {
      const int stride = stride_of(expr.args[0].type);
      return after(first, expr.args[1].type.is_pointer()
                              ? fmt::format("(({} - {}) / {})", a, b, stride)
                              : fmt::format("({} {} {} * {})", a, spelling(expr.op), b, stride));
    }
    switch (expr.op) {
      case Operator::divide: return after(first, fmt::format("divide({}, {})", a, b));
      case Operator::remainder: return after(first, fmt::format("modulo({}, {})", a, b));
      case Operator::shift_left:
      case Operator::shift_right:
        return after(first, fmt::format("({} {} ({} & {}))", a, spelling(expr.op), b, type.bits - 1));
      default: return after(first, fmt::format("({} {} {})", a, spelling(expr.op), b));
    }
  }

  std::string update(const Expr& expr, const std::string& place, const std::string& operand) const {
    const auto call = [&](const std::string& with) {
      return traced(expr, fmt::format("__atomic_{}({}, {}, {})", builtin_update_name(expr.op), place, with,
                                      order_name(expr.order)));
    };
    if (enclosing_.empty()) return call(operand);
    const std::string now = expr.op == Operator::replace ? "operand" : fmt::format("old {} operand", spelling(expr.op));
    return fmt::format("[&]({0} operand) {{ const {0} old = {1}; return {2}; }}({3})", cpp_type(expr.type),
                       call("operand"),
                       ours(fmt::format("note_change<{}>(old, {}, changes)", cpp_type(expr.type), now)), operand);
  }

  // The builtin wants a failure order no stronger than the success order, as C11 did.
  std::string compare_exchange(const Expr& expr, const std::string& place, const std::string& desired) {
    const std::string call =
        fmt::format("__atomic_compare_exchange_n({}, ({}*){}, {}, {}, {}, {})", place, cpp_type(expr.args[0].type),
                    pointer(expr.args[1]), desired, expr.weak, order_name(strongest(expr.order, expr.failure_order)),
                    order_name(expr.failure_order));
    return enclosing_.empty() ? traced(expr, call)
                              : fmt::format("note_change<bool>({}, false, changes)", traced(expr, call));
  }

  std::string store(const Expr& expr, const std::string& place, const std::string& value) const {
    std::string text =
        expr.order == Order::plain
            ? fmt::format("*{} {} {}", place, traced(expr, "="), value)
            : traced(expr, fmt::format("__atomic_store_n({}, {}, {})", place, value, order_name(expr.order)));
    if (expr.call == stream_intrinsic) text = traced(expr, fmt::format("STREAM({}, {})", place, value));
    if (enclosing_.empty()) return text;
    if (changes_memory_once(test_, expr) && expr.args[0].index < 64)
      return text + ours(fmt::format("; stored |= 1ULL << {}", expr.args[0].index));
    return text + ours("; ++changes");
  }

  std::string write(const Expr& expr) {
    std::string place = pointer(expr.args[0]);
    std::string value = converted(expr.args.back(), expr.args[0].type);
    if (moves_pointer(expr)) value += fmt::format(" * {}", stride_of(expr.type));
    const auto uses_memory = [](const Expr& arg) { return touches_memory(arg); };
    std::string first = std::ranges::any_of(expr.args, uses_memory) ? in_order({&place, &value}) : "";
    first += pause_before(expr);
    switch (expr.kind) {
      case Expr::Kind::update: return after(first, update(expr, place, value));
      case Expr::Kind::compare_exchange: return after(first, compare_exchange(expr, place, value));
      default: return after(expr.order == Order::plain ? as_part_of(expr, first) : first, store(expr, place, value));
    }
  }

  std::string primitive(const Expr& expr) {
    Strings operands{pointer(expr.args[0])};
    for (std::size_t i = 1; i < expr.args.size(); ++i) operands.push_back(converted(expr.args[i], expr.args[0].type));
    if (moves_pointer(expr)) operands[1] += fmt::format(" * {}", stride_of(expr.args[0].type));
    std::string first;
    for (std::string& operand : operands) first += in_order({&operand});
    return after(first + pause_before(expr), traced(expr, language_.emit_access(expr, operands)));
  }

  // Where dependencies count, the compiler must not see that r ^ r is 0, or that two branches do the same.
  std::string variable(int reg) const {
    return test_.dialect->is_close_to_the_machine ? fmt::format("unknown_to_compiler(r{})", reg)
                                                  : fmt::format("r{}", reg);
  }

  std::string arm_of_branch(const Block& statements) {
    const std::string mark = test_.dialect->is_close_to_the_machine
                                 ? fmt::format("asm volatile(\"\" :: \"i\"({}) : \"memory\");\n", temporaries_++)
                                 : "";
    return mark + block(statements);
  }

  std::string expression(const Expr& expr) {
    if (language_.emit_access && expr.is_access() && expr.order != Order::plain) return primitive(expr);
    switch (expr.kind) {
      case Expr::Kind::address: return fmt::format("reinterpret_cast<long long>(l{})", expr.index);
      case Expr::Kind::cast: return converted(expr.args[0], expr.type);
      case Expr::Kind::constant: return cpp_constant(expr.value, expr.type);
      case Expr::Kind::local: return variable(expr.index);
      case Expr::Kind::operation: return operation(expr);
      case Expr::Kind::load: return load(expr);
      default: return write(expr);
    }
  }

  // Every so often, a loop shows the engine all that could differ from the last time: its count of writes, and the
  // variables of the outermost loop around it.
  std::string loop(const Statement& statement) {
    const int number = loops_++;
    if (enclosing_.empty()) loop_variables_ = variables_changed_by(statement);
    std::string signature = fmt::format("mix(stored + {}, changes)", number);
    for (const int reg : loop_variables_) signature = fmt::format("mix({}, r{})", signature, reg);

    enclosing_.push_back(number);
    const std::string condition = fmt::format("if (!{}) break;\n", converted(statement.expr, {1, false}));
    const std::string body = block(statement.body);
    const std::string step = block(statement.other);
    enclosing_.pop_back();
    const bool tests_first = statement.kind == Statement::Kind::while_loop;
    const std::string ask = fmt::format(
        "if (__builtin_expect(round % rounds_per_wait == 0, 0) && ask_engine(frame, i, {}, round)) GIVE_UP;",
        signature);
    return fmt::format("{} {{\n{}{{\n{}}}\nnext{}:;\n{}{}{}}}\n", ours("for (unsigned long long round = 1;; ++round)"),
                       tests_first ? condition : "", body, number, step, tests_first ? "" : condition, ours(ask));
  }

  std::string fence(const Statement& statement) const {
    if (statement.call == sfence_intrinsic || statement.call == mfence_intrinsic)
      return with_origin(
          {Origin::Kind::fence, statement.order, -1, statement_},
          fmt::format(R"(asm volatile("{}" ::: "memory");)", statement.call == sfence_intrinsic ? "sfence" : "mfence"));
    return with_origin({Origin::Kind::fence, statement.order, -1, statement_},
                       language_.emit_fence
                           ? language_.emit_fence(statement)
                           : fmt::format("__atomic_{}_fence({});", statement.compiler_only ? "signal" : "thread",
                                         order_name(statement.order)));
  }

  std::string line(const Statement& statement) {
    switch (statement.kind) {
      case Statement::Kind::comment: return "";
      case Statement::Kind::evaluate:
        return statement.waits ? loop(as_loop(statement)) : expression(statement.expr) + ";\n";
      case Statement::Kind::go_to:
        return statement.target == end_of_thread ? "goto give_up;\n" : fmt::format("goto label{};\n", statement.target);
      case Statement::Kind::label: return fmt::format("label{}:;\n", statement.target);
      case Statement::Kind::assign:
        return fmt::format("r{} = {};\n", statement.target,
                           converted(statement.expr, thread_.registers[statement.target].type));
      case Statement::Kind::fence: return fence(statement);
      case Statement::Kind::branch: {
        const std::string body = arm_of_branch(statement.body);
        const std::string other = arm_of_branch(statement.other);
        return fmt::format("if ({}) {{\n{}}} else {{\n{}}}\n", expression(statement.expr), body, other);
      }
      case Statement::Kind::break_loop: return "break;\n";
      case Statement::Kind::continue_loop: return fmt::format("goto next{};\n", enclosing_.back());
      default: return loop(statement);
    }
  }

  const Language& language_;
  const Test& test_;
  const Thread& thread_;
  std::map<const Statement*, int> numbers_;
  int statement_ = 0;
  std::vector<int> enclosing_;
  int loops_ = 0;
  int temporaries_ = 0;
  std::vector<int> loop_variables_;
};

}  // namespace

const char* builtin_update_name(Operator op) {
  switch (op) {
    case Operator::add: return "fetch_add";
    case Operator::subtract: return "fetch_sub";
    case Operator::bit_and: return "fetch_and";
    case Operator::bit_or: return "fetch_or";
    case Operator::bit_xor: return "fetch_xor";
    default: return "exchange_n";
  }
}

std::string emit_in(const Language& language, const Test& test, const Thread& thread) {
  return "unsigned changes = 0;\nunsigned long long stored = 0;" + line_directive(abi::first_test_line) +
         CGenerator(language, test, thread).block(thread.body);
}

}  // namespace fenceline::language
