// The state of the C parser within one function, or one declaration of globals.
#pragma once

#include "language/dialects/c/language.hpp"
#include "language/dialects/c/tree.hpp"

namespace fenceline::language {

struct CParser {
  CFile& file;
  const Function* function = nullptr;
  int thread = -1;  // unless it is a helper
  Scanner& in = file.draft.in;

  std::vector<Variable*> visible;  // the innermost comes last
  std::size_t block_start = 0;     // where the innermost block's own begin
  // As in herd7, a thread may go on using a variable whose block has ended, or that it never declared.
  std::vector<Variable*> of_whole_thread;

  std::vector<Token> open_gotos;  // whose labels are still to come
  std::vector<std::string_view> labels;
  int loops = 0;
  int guards = 0;
  int operators = 0;  // in the current statement
};

// With an assignment at its top, but no comma.
Node parse_expression(CParser& parser);
// Fails if it has no value, or is a pointer that the type could not hold.
Node parse_value_for(CParser& parser, IntType type = long_type);
// At the function's '{'. What follows its '}' is read as the frame.
CStatement parse_function_body(CParser& parser);
// Reads it on the first call.
const CStatement& body_of(CFile& file, Function& helper, const Token& call);

// Fails if the innermost block has that name already.
Variable& declare(CParser& parser, Variable variable);
// Null if the name means nothing here.
Variable* look_up(CParser& parser, const Token& name);

// These give a node its type, and fail if its operands do not fit.
Node variable_node(Variable& variable, const Token& name);
Node operation_node(const CParser& parser, const Token& sign, Operator op, std::vector<Node> args);
Node dereference_node(const CParser& parser, const Token& sign, Node pointer);
Node address_node(const CParser& parser, const Token& sign, Node object);
Node assignment_node(const CParser& parser, const Token& sign, Operator op, Node object, Node value);
Node choice_node(const CParser& parser, std::vector<Node> args);
Node cast_node(const CParser& parser, CType type, Node operand);
Node helper_call_node(const CParser& parser, const Token& name, Function& helper, std::vector<Node> args);
Node primitive_call_node(const CParser& parser, const Token& name, Signature signature, std::vector<Node> args);
void require_value(const CParser& parser, const Node& node, IntType type = long_type);
// The variable that a pointer counts from, as `a` in `a + i`. Null if it is none.
const Variable* base_of(const Node& pointer);

}  // namespace fenceline::language
