// What a dialect that builds on C puts in place of C11's atomics. C itself fills in only `parse_call`.
#pragma once

#include <optional>
#include <string>

#include "language/ir/flat_builder.hpp"
#include "language/syntax/scanner.hpp"

namespace fenceline::language {

struct CFile;
struct CScope;
struct Term;

struct Language {
  // After the name, at the '('. Empty if the language has no such function.
  std::optional<Term> (*parse_call)(CScope&, const Token& name) = nullptr;
  // Once all threads have been read.
  void (*finish)(CFile&) = nullptr;
  bool mixes_pointers_and_numbers = false;

  // These take every access that is not plain, and every fence. Operands come in the order of Expr::args.
  std::string (*print_access)(const Expr&, const std::string& object, const Strings& operands) = nullptr;
  std::string (*print_fence)(const Statement&) = nullptr;
  // The op has its address, its reach, its last operand in `a` and any other in `b`.
  Source (*lower_access)(FlatBuilder&, const Expr&, Op, Mapping) = nullptr;
  void (*lower_fence)(FlatBuilder&, const Statement&, Mapping) = nullptr;
  // C++ that adds 1 to `changes` if it may have changed memory.
  std::string (*emit_access)(const Expr&, const Strings& operands) = nullptr;
  std::string (*emit_fence)(const Statement&) = nullptr;
};

}  // namespace fenceline::language
