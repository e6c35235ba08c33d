// C threads and their statements.
#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "dialects/c/c.hpp"
#include "dialects/c/parse_expression.hpp"
#include "support/lookup.hpp"
#include "syntax/limits.hpp"

namespace fenceline {
namespace {

using Kind = Statement::Kind;

// A variable belongs to its whole thread, as in herd7, so that the condition can name it. The printer and the models
// would both misread one that hides another, which is why `visible` is kept.
class BodyParser {
 public:
  BodyParser(Draft& draft, int thread) : scope_{draft, thread}, in_(draft.in) {}

  // From after the '{' to before the '}'.
  void parse_statements(Block& block) {
    const std::size_t outer = visible_.size();
    for (keep_comments(block); !in_.at("}"); keep_comments(block)) {
      if (in_.peek().kind == Token::Kind::end) in_.fail_expected("'}'");
      parse_statement(block);
    }
    visible_.resize(outer);
  }

 private:
  std::vector<Register>& registers() { return scope_.draft.program.threads[scope_.thread].registers; }

  void keep_comments(Block& block) {
    for (const Comment& comment : in_.take_comments()) {
      for (const std::string& line : split(trim(comment.text), '\n')) {
        const bool beside = !block.empty() && block.back().line == comment.line && block.back().comment.empty();
        if (!beside) block.push_back({.line = comment.line});
        block.back().comment = trim(line);
      }
    }
  }

  void parse_statement(Block& block) {
    const Scanner::Nesting nesting(in_);
    const Token start = in_.peek();
    if (++statements_ > limits::statements_per_thread)
      in_.fail(start, fmt::format("P{} has more than the limit of {} statements", scope_.thread,
                                  limits::statements_per_thread));
    scope_.operators = 0;
    constexpr std::array<std::string_view, 5> refused{"goto", "switch", "return", "asm", "__asm__"};
    if (has(refused, start.text)) in_.refuse(start, fmt::format("'{}' statements", start.text));
    if (in_.accept(";")) return;
    if (in_.accept("{")) {
      parse_statements(block);
      in_.expect("}");
    } else if (in_.accept("if")) {
      block.push_back(parse_if(start));
    } else if (in_.accept("while")) {
      block.push_back({.kind = Kind::while_loop, .line = start.line, .expr = parse_test()});
      parse_loop_body(block.back());
    } else if (in_.accept("do")) {
      block.push_back(parse_do());
    } else if (in_.accept("for")) {
      parse_for(block, start);
    } else {
      parse_simple(block);
      in_.expect(";");
    }
  }

  Expr parse_test() {
    scope_.operators = 0;
    in_.expect("(");
    Expr test = parse_expression(scope_);
    if (in_.at("=")) in_.refuse(in_.peek(), "an assignment inside a condition; to compare, write ==");
    in_.expect(")");
    return test;
  }

  Statement parse_if(const Token& start) {
    Statement branch{.kind = Kind::branch, .line = start.line, .expr = parse_test()};
    parse_statement(branch.body);
    if (in_.accept("else")) parse_statement(branch.other);
    return branch;
  }

  void parse_loop_body(Statement& loop) {
    ++loop_depth_;
    parse_statement(loop.body);
    --loop_depth_;
  }

  Statement parse_do() {
    Statement loop{.kind = Kind::do_loop};
    parse_loop_body(loop);
    loop.line = in_.peek().line;
    in_.expect("while");
    loop.expr = parse_test();
    in_.expect(";");
    return loop;
  }

  void parse_for(Block& block, const Token& start) {
    const std::size_t outer = visible_.size();
    in_.expect("(");
    if (!in_.at(";")) parse_simple(block);
    in_.expect(";");
    Statement loop{.kind = Kind::while_loop, .line = start.line};
    loop.expr = in_.at(";") ? Expr{.value = 1} : parse_expression(scope_);
    in_.expect(";");
    if (!in_.at(")")) loop.other.push_back(parse_assignment_or_call());
    in_.expect(")");
    parse_loop_body(loop);
    block.push_back(std::move(loop));
    visible_.resize(outer);
  }

  void parse_simple(Block& block) {
    const Token start = in_.peek();
    if (const auto declared = parse_type(in_)) {
      do {
        block.push_back(parse_declaration(declared->type));
      } while (in_.accept(","));
    } else if (in_.accept("break") || in_.accept("continue")) {
      if (loop_depth_ == 0) in_.fail(start, fmt::format("'{}' is outside any loop", start.text));
      block.push_back({.kind = start.text == "break" ? Kind::break_loop : Kind::continue_loop, .line = start.line});
    } else if (in_.accept("atomic_thread_fence") || in_.accept("atomic_signal_fence")) {
      in_.expect("(");
      block.push_back({.kind = Kind::fence,
                       .line = start.line,
                       .order = parse_memory_order(in_),
                       .compiler_only = start.text == "atomic_signal_fence"});
      in_.expect(")");
    } else {
      block.push_back(parse_assignment_or_call());
    }
  }

  Statement parse_declaration(IntType type) {
    if (in_.at("*")) in_.refuse(in_.peek(), "pointer variables");
    const Token name = in_.expect_word("a variable's name");
    if (in_.at("[")) in_.refuse(name, "arrays inside a thread; declare it in the initial state");
    if (parameter_named(scope_, name.text)) in_.fail(name, fmt::format("'{}' is a parameter already", name.text));
    const int target = register_index(scope_.draft, scope_.thread, name);
    if (has(visible_, target))
      in_.fail(name, fmt::format("'{}' is declared twice; give this one another name", name.text));
    visible_.push_back(target);
    Register& reg = registers()[target];
    if (!scope_.draft.typed.emplace(scope_.thread, target).second && reg.type != type)
      in_.fail(name, fmt::format("'{}' had another type before", name.text));
    reg.type = type;
    reg.initial = wrap(reg.initial, type);
    Statement declaration{.kind = Kind::assign, .line = name.line, .target = target, .declares = true};
    declaration.expr = in_.accept("=") ? parse_expression(scope_) : Expr{.type = type, .value = reg.initial};
    return declaration;
  }

  // Gives the operator of "++", "+=" and their kin.
  static std::optional<Operator> compound_operator(std::string_view text) {
    if (text.size() != 2 || (text[1] != '=' && text != "++" && text != "--")) return std::nullopt;
    for (int i = 0; i <= static_cast<int>(Operator::bit_xor); ++i)
      if (spelling(static_cast<Operator>(i)) == text.substr(0, 1)) return static_cast<Operator>(i);
    return std::nullopt;
  }

  Statement parse_assignment_or_call() {
    const Token start = in_.peek();
    const bool prefixed = in_.accept("++") || in_.accept("--");
    const Token first = in_.peek();
    if (first.kind == Token::Kind::word && in_.peek_second().text == "=" && !parameter_named(scope_, first.text))
      scope_.draft.typed.emplace(scope_.thread,
                                 register_index(scope_.draft, scope_.thread, first));  // herd7 needs no declaration
    Expr left = parse_unary(scope_);
    const Token sign = prefixed ? start : in_.peek();
    const auto op = compound_operator(sign.text);
    if (!op && sign.text != "=") return {.kind = Kind::evaluate, .line = start.line, .expr = std::move(left)};

    const bool is_plain_place = left.kind == Expr::Kind::load && left.order == Order::plain;
    if (left.kind != Expr::Kind::local && !is_plain_place)
      in_.fail(first, "expected a variable or *location to assign to");
    if (!prefixed) in_.take();
    const bool steps = sign.text == "++" || sign.text == "--";
    if (steps && !prefixed && first.text == "*") in_.refuse(sign, "*p++, which moves the pointer; write (*p)++");
    if (op && is_plain_place && touches_memory(left.args[0]))
      in_.refuse(sign, "a compound assignment whose subscript reads memory");
    Expr value = steps ? Expr{.value = 1} : parse_expression(scope_);
    if (op) value = make_operation(*op, {left, std::move(value)});
    if (!is_plain_place)
      return {.kind = Kind::assign, .line = start.line, .expr = std::move(value), .target = left.index};
    left.kind = Expr::Kind::store;
    left.args.push_back(std::move(value));
    return {.kind = Kind::evaluate, .line = start.line, .expr = std::move(left)};
  }

  CScope scope_;
  Scanner& in_;
  std::vector<int> visible_;
  int statements_ = 0;
  int loop_depth_ = 0;
};

void parse_parameter(Draft& draft, int thread) {
  Scanner& in = draft.in;
  const auto declared = parse_type(in);
  if (!declared) in.fail_expected("a parameter such as atomic_int* x");
  in.expect("*");
  if (in.at("*")) in.refuse(in.peek(), "pointers kept in memory");
  const Token name = in.expect_word("the parameter's name");
  if (parameter_named({draft, thread}, name.text) || find_named(draft.program.threads[thread].registers, name.text))
    in.fail(name, fmt::format("'{}' is declared twice", name.text));
  const int index = location_index(draft, name);
  Location& location = draft.program.locations[index];
  if (!draft.typed.emplace(-1, index).second && location.type != declared->type)
    in.refuse(name, fmt::format("mixed sizes or signs: '{}' has another type elsewhere", name.text));
  location.type = declared->type;
  draft.program.threads[thread].parameters.push_back({index, declared->is_volatile});
}

void parse_thread(Draft& draft, int thread) {
  Scanner& in = draft.in;
  if (thread >= count_of(draft.program.threads)) draft.program.threads.emplace_back();
  draft.program.threads[thread].comment = take_comment_text(in);
  in.accept("void");
  if (in.peek().kind != Token::Kind::word || thread_number(in.peek()) != thread)
    in.fail_expected(fmt::format("the thread P{}{}", thread, thread > 0 ? " or the final condition" : ""));
  if (thread >= limits::threads)
    in.fail(in.peek(), fmt::format("the test has more than the limit of {} threads", limits::threads));
  in.take(Scanner::Mode::c_code);
  in.expect("(");
  if (in.peek_second().text == ")") in.accept("void");
  if (!in.at(")")) {
    do {
      parse_parameter(draft, thread);
    } while (in.accept(","));
  }
  in.expect(")");
  in.expect("{");
  BodyParser(draft, thread).parse_statements(draft.program.threads[thread].body);
  in.take(Scanner::Mode::frame);
  in.accept(";");
}

}  // namespace

void parse_c_threads(Draft& draft) {
  int count = 0;
  do {
    parse_thread(draft, count++);
  } while (!at_final_part(draft.in));
  require_thread_count(draft, count);
}

}  // namespace fenceline
