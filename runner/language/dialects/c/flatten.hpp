// Turns the tree of a thread into statements.
//
// Those have few kinds of node, so that every later stage stays small. What they lack (?:, an assignment that has a
// value, a call of a helper) becomes statements, which are put before the one that it is part of.
#pragma once

#include <deque>
#include <functional>
#include <map>
#include <utility>

#include "language/dialects/c/language.hpp"
#include "language/dialects/c/tree.hpp"

namespace fenceline::language {

// What a variable has become in one call.
struct Binding {
  Expr expr;  // a place or a register, or for a parameter that never changes, perhaps a value
  std::optional<Value> value;
  const Node* origin = nullptr;  // of that value
};

// A thread's own body, or one call of a helper.
struct Activation {
  const Function* function = nullptr;
  std::map<const Variable*, Binding> bindings;
  int result = -1;  // the register for what it returns
  int end = end_of_thread;
  std::map<std::string_view, int> labels;
  struct Guard {
    Expr mutex;
    int loop_depth = 0;
  };
  std::vector<Guard> guards;  // the lock_guards that are in scope
};

struct Flattener {
  CFile& file;
  int thread = 0;
  Block* block = nullptr;  // where statements go
  std::deque<Activation> activations;
  const Scanner& in = file.draft.in;

  Token at;  // the statement, for errors
  int line = 0;
  int call_line = 0;  // in the thread's own body
  int loop_depth = 0;
  int statements = 0;
  int labels = 0;
  int calls = 0;

  Test& test() const { return file.draft.test; }
  std::vector<Register>& registers() const { return test().threads[thread].registers; }
  Activation& current() { return activations.back(); }
  bool is_in_helper() const { return activations.size() > 1; }
};

void flatten_thread(CFile& file, int thread);
// Of the current activation.
Block flatten_body(Flattener& flat, const CStatement& body);
Expr flatten_value(Flattener& flat, const Node& node);
// For an expression whose value nothing uses.
void flatten_effect(Flattener& flat, const Node& node);
// A place, or a register.
Expr flatten_object(Flattener& flat, const Node& node);
// Empty if it returns void.
std::optional<Expr> inline_call(Flattener& flat, const Node& call);
// As constant_value, with what is known of a helper's parameters.
std::optional<Value> known_value(const Flattener& flat, const Node& node);
// Follows a parameter back to the argument that gave its value.
const Node& origin_of(const Flattener& flat, const Node& node);

// Flattens operands whose order C leaves open, and refuses them if that could matter in a way that is not listed.
std::vector<Expr> unsequenced(Flattener& flat, const Token& where, int count, const std::function<Expr(int)>& operand);

// The register of a thread's or a helper's own variable.
Expr register_for(Flattener& flat, const Variable& variable);
// Gives another name to each register that a location would hide when the thread is printed.
void separate_names(Flattener& flat);
Expr new_variable(Flattener& flat, IntType type, std::string_view stem = "t");

void add_statement(Flattener& flat, Statement statement);
void evaluate(Flattener& flat, Expr expr);
void assign(Flattener& flat, const Expr& variable, Expr value);
// Evaluates the expression now, and gives the variable that holds it.
Expr hoisted(Flattener& flat, Expr expr);
// The same, but only if evaluating it twice could matter.
Expr pinned(Flattener& flat, Expr expr);

// What the work adds goes into a block of its own.
template <class Work>
Block collect(Flattener& flat, Work work) {
  Block collected;
  Block* const outer = std::exchange(flat.block, &collected);
  work();
  flat.block = outer;
  return collected;
}

Expr constant(Value value);
Expr variable(const Flattener& flat, int reg);
Expr address(const Test& test, int location);
Expr make_operation(Operator op, std::vector<Expr> args);
Expr make_cast(Expr expr, IntType type);
Expr make_access(Expr::Kind kind, Order order, std::vector<Expr> args, Operator op = Operator::replace);
// What a pointer leads to: a place, or a register.
Expr target_of(const Flattener& flat, const Token& start, Expr pointer);
Expr pointer_to_target(const Test& test, const Expr& target);

}  // namespace fenceline::language
