// C statements.
#include <fmt/format.h>

#include "base/support/lookup.hpp"
#include "language/dialects/c/parser.hpp"

namespace fenceline::language {

namespace {

using StatementKind = CStatement::Kind;

CStatement parse_statement(CParser& parser);

// What is declared while it lives ends with it.
class BlockScope {
 public:
  explicit BlockScope(CParser& parser)
      : parser_(parser),
        outer_start_(std::exchange(parser.block_start, parser.visible.size())),
        guards_(parser.guards) {}
  BlockScope(const BlockScope&) = delete;
  BlockScope& operator=(const BlockScope&) = delete;
  ~BlockScope() {
    parser_.visible.resize(std::exchange(parser_.block_start, outer_start_));
    parser_.guards = guards_;
  }

 private:
  CParser& parser_;
  std::size_t outer_start_;
  int guards_;
};

void keep_comments(Scanner& in, CStatement& block) {
  for (const Comment& comment : in.take_comments())
    block.parts.push_back({.kind = StatementKind::comment, .first = {.line = comment.line}, .comment = comment.text});
}

// Up to its '}'.
CStatement parse_open_block(CParser& parser) {
  Scanner& in = parser.in;
  CStatement block{.kind = StatementKind::block, .first = in.peek()};
  in.expect("{");
  for (keep_comments(in, block); !in.at("}"); keep_comments(in, block)) {
    if (in.peek().kind == Token::Kind::end) in.fail_expected("'}'");
    block.parts.push_back(parse_statement(parser));
  }
  block.last = in.peek();
  return block;
}

Node parse_test(CParser& parser) {
  parser.operators = 0;
  parser.in.expect("(");
  if (at_type(parser.in)) parser.in.refuse(parser.in.peek(), "a declaration inside a condition");
  Node condition = parse_value_for(parser);
  parser.in.expect(")");
  return condition;
}

CStatement parse_body(CParser& parser) {
  const BlockScope scope(parser);
  return parse_statement(parser);
}

CStatement parse_loop_body(CParser& parser) {
  ++parser.loops;
  CStatement body = parse_body(parser);
  --parser.loops;
  return body;
}

std::optional<Node> parse_initialiser(CParser& parser, IntType type) {
  Scanner& in = parser.in;
  const bool is_assigned = in.accept("=");
  if (!in.accept("{")) return is_assigned ? std::optional(parse_value_for(parser, type)) : std::nullopt;
  Node value = in.at("}") ? Node{.type = {int_type}, .first = in.peek()} : parse_value_for(parser, type);
  in.expect("}");
  return value;
}

CStatement parse_declarator(CParser& parser, const DeclaredType& base) {
  Scanner& in = parser.in;
  CStatement declaration{.kind = StatementKind::declaration, .first = in.peek()};
  const DeclaredType declared = parse_stars(in, base);
  if (in.at("&")) in.refuse(in.peek(), "references inside a thread; use a pointer");
  const Token name = in.expect_word("a variable's name");
  if (in.at("[")) in.refuse(name, "arrays inside a thread; declare it in the initial state");
  if (declared.type.bits == 0 || (declared.is_auto && !in.at("=") && !in.at("{")))
    in.fail(name, fmt::format("'{}' needs a type", name.text));

  // As in C, the name stands for the new variable within its own initial value.
  if (!declared.is_auto) declaration.variable = &declare(parser, {.name = name, .type = type_of(declared)});
  declaration.expr = parse_initialiser(parser, declared.is_auto ? long_type : declared.type);
  if (declared.is_auto) declaration.variable = &declare(parser, {.name = name, .type = declaration.expr->type});

  Variable& variable = *declaration.variable;
  variable.type.atomic_levels &= ~std::uint64_t{1};  // no other thread can reach it
  const auto value = declared.is_const && declaration.expr ? constant_value(*declaration.expr) : std::nullopt;
  if (value && !variable.type.is_pointer()) variable.value = wrap(*value, variable.type.value);
  return declaration;
}

// Declarations or expressions, with commas between them.
CStatement parse_list(CParser& parser) {
  Scanner& in = parser.in;
  CStatement list{.kind = StatementKind::list, .first = in.peek()};
  const std::optional<DeclaredType> declared = parse_type(in);
  if (declared && declared->is_static)
    in.refuse(list.first, "static variables inside a thread; declare it in the initial state");
  do {
    parser.operators = 0;
    if (declared) {
      list.parts.push_back(parse_declarator(parser, *declared));
    } else {
      list.parts.push_back({.kind = StatementKind::expression, .first = in.peek(), .expr = parse_expression(parser)});
    }
  } while (in.accept(","));
  return list;
}

CStatement parse_lock_guard(CParser& parser) {
  Scanner& in = parser.in;
  in.take();
  if (in.accept("<")) {
    parse_type(in);
    in.expect(">");
  }
  in.expect_word("the guard's name");
  const bool is_braced = in.accept("{");
  if (!is_braced) in.expect("(");
  CStatement guard{.kind = StatementKind::guard, .expr = parse_expression(parser)};
  if (!guard.expr->is_object) in.fail(guard.expr->first, "expected a mutex");
  in.expect(is_braced ? "}" : ")");
  if (!parser.open_gotos.empty()) in.refuse(parser.open_gotos[0], "a goto past a lock_guard");
  ++parser.guards;
  return guard;
}

CStatement parse_if(CParser& parser) {
  CStatement branch{.kind = StatementKind::branch, .expr = parse_test(parser)};
  branch.parts.push_back(parse_body(parser));
  if (parser.in.accept("else")) branch.parts.push_back(parse_body(parser));
  return branch;
}

CStatement parse_while(CParser& parser) {
  CStatement loop{.kind = StatementKind::while_loop, .expr = parse_test(parser)};
  loop.parts.push_back(parse_loop_body(parser));
  return loop;
}

CStatement parse_do(CParser& parser) {
  CStatement loop{.kind = StatementKind::do_loop};
  loop.parts.push_back(parse_loop_body(parser));
  loop.name = parser.in.peek();
  parser.in.expect("while");
  loop.expr = parse_test(parser);
  parser.in.expect(";");
  return loop;
}

CStatement parse_for(CParser& parser) {
  Scanner& in = parser.in;
  const BlockScope scope(parser);
  CStatement loop{.kind = StatementKind::for_loop, .parts = std::vector<CStatement>(3)};
  in.expect("(");
  if (!in.at(";")) loop.parts[1] = parse_list(parser);
  if (in.at(":")) in.refuse(in.peek(), "a for loop over a range");
  in.expect(";");
  if (!in.at(";")) loop.expr = parse_value_for(parser);
  in.expect(";");
  if (!in.at(")")) loop.parts[2] = parse_list(parser);
  in.expect(")");
  loop.parts[0] = parse_loop_body(parser);
  return loop;
}

CStatement parse_return(CParser& parser) {
  const Token start = parser.in.last();
  const CType& result = parser.function->result;
  CStatement statement{.kind = StatementKind::return_value};
  if (!result.is_void()) {
    statement.expr = parse_value_for(parser, result.value);
  } else if (!parser.in.at(";")) {
    statement.expr = parse_expression(parser);
    if (parser.thread < 0 && !statement.expr->type.is_void()) parser.in.fail(start, "this function returns void");
  }
  return statement;
}

CStatement parse_goto(CParser& parser) {
  const Token name = parser.in.expect_word("a label");
  if (parser.guards > 0) parser.in.refuse(name, "a goto while a lock_guard is held");
  parser.open_gotos.push_back(name);
  return {.kind = StatementKind::go_to, .name = name};
}

CStatement parse_label(CParser& parser) {
  Scanner& in = parser.in;
  CStatement label{.kind = StatementKind::label, .name = in.take()};
  in.take();
  if (has(parser.labels, label.name.text))
    in.fail(label.name, fmt::format("there are two labels '{}'", label.name.text));
  parser.labels.push_back(label.name.text);
  std::erase_if(parser.open_gotos, [&](const Token& name) { return name.text == label.name.text; });
  if (!in.at("}")) label.parts.push_back(parse_statement(parser));
  return label;
}

// Only the compiler barrier: asm volatile("" ::: "memory").
CStatement parse_asm(Scanner& in) {
  const Token start = in.last();
  if (!in.accept("volatile")) in.accept("__volatile__");
  for (const std::string_view part : {"(", "\"\"", ":", ":", ":", "\"memory\"", ")"})
    if (!in.accept(part)) in.refuse(start, "inline assembly; write an X86_64 or AArch64 test");
  return {.kind = StatementKind::barrier};
}

// All that ends in a ';', up to that.
CStatement parse_plain_statement(CParser& parser) {
  Scanner& in = parser.in;
  if (in.at("break") || in.at("continue")) {
    if (parser.loops == 0) in.fail(in.peek(), fmt::format("'{}' is outside any loop", in.peek().text));
    return {.kind = in.take().text == "break" ? StatementKind::break_loop : StatementKind::continue_loop};
  }
  if (in.accept("return")) return parse_return(parser);
  if (in.accept("goto")) return parse_goto(parser);
  if (in.accept("asm") || in.accept("__asm__")) return parse_asm(in);
  if (in.at("lock_guard") || in.at("scoped_lock") || in.at("unique_lock")) return parse_lock_guard(parser);
  return in.at(";") ? CStatement{} : parse_list(parser);
}

CStatement parse_any_statement(CParser& parser) {
  Scanner& in = parser.in;
  if (in.at("switch") || in.at("try") || in.at("throw") || in.at("using"))
    in.refuse(in.peek(), fmt::format("'{}' statements", in.peek().text));
  if (in.accept("if")) return parse_if(parser);
  if (in.accept("while")) return parse_while(parser);
  if (in.accept("do")) return parse_do(parser);
  if (in.accept("for")) return parse_for(parser);
  if (in.at_label()) return parse_label(parser);
  if (in.at("{")) {
    const BlockScope scope(parser);
    CStatement block = parse_open_block(parser);
    in.take();
    return block;
  }
  CStatement statement = parse_plain_statement(parser);
  in.expect(";");
  return statement;
}

CStatement parse_statement(CParser& parser) {
  const Scanner::Nesting nesting(parser.in);
  const Token first = parser.in.peek();
  parser.operators = 0;
  CStatement statement = parse_any_statement(parser);
  statement.first = first;
  statement.last = parser.in.last();
  return statement;
}

}  // namespace

CStatement parse_function_body(CParser& parser) {
  CStatement body = parse_open_block(parser);
  if (!parser.open_gotos.empty())
    parser.in.refuse(parser.open_gotos[0], fmt::format("a goto that leads backwards or nowhere ('{}'); write a loop",
                                                       parser.open_gotos[0].text));
  parser.in.take(Scanner::Mode::frame);
  return body;
}

const CStatement& body_of(CFile& file, Function& helper, const Token& call) {
  if (helper.body) return *helper.body;
  if (!helper.unread_body) file.draft.in.fail(call, fmt::format("'{}' is declared, but never defined", call.text));
  CParser parser{.file = file, .function = &helper, .in = *helper.unread_body, .visible = helper.parameters};
  return helper.body.emplace(parse_function_body(parser));
}

}  // namespace fenceline::language
