// The state of the C parser.
//
// The tree has few kinds of node, so that every later stage stays small. What it lacks (?:, an assignment that has a
// value, a call of a helper) becomes statements, which are put before the one that is being read.
#pragma once

#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "language/dialects/c/language.hpp"
#include "language/syntax/draft.hpp"

namespace fenceline::language {

struct Term {
  enum class Role : std::uint8_t {
    value,
    object,         // a variable, or a plain load that can be assigned to
    atomic_object,  // a seq_cst load, likewise
    nothing,        // all that it does has been put into statements
  };
  Expr expr;
  Role role = Role::value;
};

struct Binding {
  std::string_view name;
  Term term;
};

struct HelperParameter {
  std::string_view name;
  IntType type;
  bool is_reference = false;
  bool is_changed = false;
};

// A function of the file. Its body is read again for each call.
struct Helper {
  std::string_view name;
  IntType result;
  std::vector<HelperParameter> parameters;
  Scanner body;  // at its '{'
  bool only_returns = false;
};

struct CFile {
  Draft& draft;
  const Language& language;
  std::vector<Helper> helpers;
  std::vector<Binding> globals;
  std::vector<int> declared_outside_braces;
  bool has_mixed_types = false;
};

// A thread's own body, or one call of a helper.
struct CFunction {
  const Helper* helper = nullptr;
  std::vector<Binding> names;
  int result = -1;  // the register for what it returns
  int end = end_of_thread;
  int loop_depth = 0;
  std::vector<std::string_view> labels;  // that a goto has named, and that are still to come
  std::vector<int> label_numbers;
  struct Guard {
    Expr mutex;
    int loop_depth = 0;
  };
  std::vector<Guard> guards;  // the lock_guards that are in scope
};

struct CScope {
  CFile& file;
  int thread = 0;
  Scanner& in = file.draft.in;
  Block* block = nullptr;  // where statements go
  std::vector<CFunction> functions{1};
  std::set<int> std_atomics;       // locations that a std::atomic<T>* points to
  std::set<int> plain_parameters;  // locations that the thread does not declare atomic
  std::vector<int> visible;        // the thread's own variables that are in scope
  int line = 0;
  int statements = 0;
  int operators = 0;  // in the current statement
  int labels = 0;
  std::size_t unused_from = 0;  // the offset of an expression whose value nothing uses

  Test& test() const { return file.draft.test; }
  std::vector<Register>& registers() const { return test().threads[thread].registers; }
  CFunction& function() { return functions.back(); }
};

void add_statement(CScope& scope, Statement statement);
// Adds it, for a call that has no value.
Term statement_only(CScope& scope, Statement statement);
void assign(CScope& scope, const Expr& variable, Expr value);
Expr new_variable(CScope& scope, IntType type, std::string_view stem = "t");
// Evaluates the expression now, and gives the variable that holds it.
Expr hoisted(CScope& scope, Expr expr);
// The same, but only if evaluating it twice could matter.
Expr pinned(CScope& scope, Expr expr);
void count_operator(CScope& scope);

// What the work adds goes into a block of its own.
template <class Work>
Block collect(CScope& scope, Work work) {
  Block collected;
  Block* const outer = std::exchange(scope.block, &collected);
  work();
  scope.block = outer;
  return collected;
}

// Operands whose order C leaves open. One that has become statements has a fixed place, so no other may use memory.
class Unsequenced {
 public:
  explicit Unsequenced(CScope& scope) : scope_(scope), seen_(scope.block->size()) {}
  void add(const Expr& operand);

 private:
  CScope& scope_;
  std::size_t seen_;
  int using_memory_ = 0;
  bool some_are_statements_ = false;
};

Expr constant(Value value);
Expr variable(const CScope& scope, int reg);
Expr address(const Test& test, int location);
Expr make_operation(Operator op, std::vector<Expr> args);
Expr make_cast(Expr expr, IntType type);
Expr make_access(Expr::Kind kind, Order order, std::vector<Expr> args, Operator op = Operator::replace);
// What a pointer leads to: a place, or a variable.
Expr target_of(CScope& scope, const Token& start, Expr pointer);
Expr pointer_to_object(CScope& scope, const Token& start, const Term& object);
Term object_at(Expr target, bool is_atomic);
// Fails if the term has no value, or is a pointer that the type could not hold.
Expr value_of(const CScope& scope, const Token& start, Term term, IntType type = long_type);

// With an assignment at its top, but no comma.
Term parse_term(CScope& scope);
Expr parse_expression(CScope& scope, IntType wanted = long_type);
// The place that a pointer argument leads to.
Expr parse_pointer_argument(CScope& scope);
// These two begin after the name, at the '('.
std::optional<Term> parse_c11_call(CScope& scope, const Token& name);
Term parse_member_call(CScope& scope, const Token& name, Expr place);
Term parse_helper_call(CScope& scope, const Helper& helper, const Token& name);
// From after a '{' to before its '}'.
void parse_statements(CScope& scope);
void parse_function_body(CScope& scope);
Statement lock_statement(Expr mutex);
Statement unlock_statement(Expr mutex);

}  // namespace fenceline::language
