// A C file as it was written, with every name resolved and every expression typed.
//
// A file goes through three steps: preprocess.cpp expands its macros, the parse files make this tree, and the flatten
// files turn each thread into the few statements of ir/statement.hpp, with its helpers inlined.
#pragma once

#include <deque>
#include <functional>
#include <optional>
#include <vector>

#include "language/syntax/draft.hpp"

namespace fenceline::language {

struct Language;

struct CType {
  IntType value = void_type;
  std::uint64_t atomic_levels = 0;  // see DeclaredType

  bool is_void() const { return value.bits == 0; }
  bool is_pointer() const { return value.is_pointer(); }
  bool is_atomic() const { return (atomic_levels & 1) != 0; }
};

inline CType type_of(const DeclaredType& declared) { return {declared.type, declared.atomic_levels}; }
inline CType pointer_to(CType type) { return {pointer_to(type.value), type.atomic_levels << 1}; }
// Linux's tests also follow numbers, and what they find there is a word.
inline CType pointee(CType type) {
  return type.is_pointer() ? CType{pointee(type.value), type.atomic_levels >> 1} : CType{long_type};
}

struct Variable {
  enum class Kind : std::uint8_t {
    local,      // of a thread or a helper, or a helper's parameter
    reference,  // a helper's parameter
    location,   // a global, or a thread's reference parameter
    address,    // of a location: an array, or a thread's pointer parameter
    constant,
  };

  Kind kind = Kind::local;
  Token name;
  CType type;
  int location = 0;
  std::optional<Value> value;  // if it is const, and that is known
  bool is_changed = false;     // after its declaration, or its address is taken
  bool hides_another = false;
  bool is_declared = true;  // herd7 needs no declaration
  // For a thread's pointer parameter.
  bool points_to_plain = false;     // as in herd7, even if it is an atomic_int*
  std::optional<Token> plain_type;  // the first word of its type, if that is not atomic
};

// How a primitive takes its arguments, and what it gives.
struct Signature {
  enum class Gives : std::uint8_t { nothing, content, truth, number };

  // A letter for each: p a pointer to the location, l the location itself, v a value, e a pointer to the expected
  // value, r the expected value itself, w whether it is weak, m a memory order.
  std::string arguments;
  Gives gives = Gives::nothing;
  int optional = 0;  // how many may be left out at the end
  // It puts statements between its arguments and their use, or uses one twice, so they must not touch memory.
  bool pins_arguments = false;
};

struct Function;

struct Node {
  enum class Kind : std::uint8_t {
    number,
    variable,
    operation,    // op, on one or two args
    dereference,  // a subscript is that of a sum
    address,
    assignment,  // args: object, value; op is Operator::replace for a plain one
    choice,      // args: condition, and the two values
    cast,
    helper_call,
    primitive_call,  // for a member function, the first arg points to the object
  };

  Kind kind = Kind::number;
  CType type;
  Token first;  // with `end`, all of its text, brackets included
  std::size_t end = 0;
  Token token;  // its name, or its operator
  std::vector<Node> args;
  Operator op = Operator::replace;
  Value value = 0;
  Variable* variable = nullptr;
  Function* helper = nullptr;
  Signature signature;
  bool is_object = false;  // it can be assigned to
  bool gives_old_value = false;
  bool is_member = false;
};

struct CStatement {
  enum class Kind : std::uint8_t {
    empty,
    comment,
    expression,
    declaration,  // of `variable`, with `expr` if it has a value
    list,         // parts with commas between them
    block,
    guard,       // a lock_guard on `expr`
    barrier,     // for the compiler
    branch,      // parts: then, and any else
    while_loop,  // parts: body
    do_loop,     // parts: body
    for_loop,    // parts: body, start, step
    break_loop,
    continue_loop,
    return_value,
    go_to,
    label,  // parts: the statement that it marks
  };

  Kind kind = Kind::empty;
  Token first;
  Token last;
  std::optional<Node> expr;
  std::vector<CStatement> parts;
  Variable* variable = nullptr;
  Token name;  // of a label; for a do loop, its `while`
  std::string comment;
};

// A thread or a helper.
struct Function {
  Token name;
  CType result;
  std::vector<Variable*> parameters;
  // At the '{' of a helper. Files keep helpers for other tools, so one is read only when it is called.
  std::optional<Scanner> unread_body;
  std::optional<CStatement> body;
};

struct CFile {
  Draft& draft;
  const Language& language;
  std::deque<Variable> variables;
  std::vector<Variable*> globals;
  std::deque<Function> helpers;
  std::vector<Function> threads;
  bool has_mixed_types = false;
};

// The value of an expression that needs no memory and changes nothing. `known` gives those of variables.
std::optional<Value> constant_value(const Node& node,
                                    const std::function<std::optional<Value>(const Variable&)>& known = nullptr);

}  // namespace fenceline::language
