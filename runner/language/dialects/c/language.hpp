// What a dialect that builds on C puts in place of C11's atomics. C itself fills in only the first four.
#pragma once

#include <optional>
#include <string>

#include "language/dialects/c/rewrites.hpp"
#include "language/ir/flat_builder.hpp"

namespace fenceline::language {

struct Flattener;

struct Language {
  // Empty if the language has no such function.
  std::optional<Signature> (*signature_of)(const Scanner&, const Token& name) = nullptr;
  // The arguments are places, values and constants, as the signature says. Empty if all has gone into statements.
  std::optional<Expr> (*expand_call)(Flattener&, const Node& call, std::vector<Expr> args) = nullptr;
  // What gives the node's access at least this order. Empty if nothing can.
  Rewrites (*respell)(const Flattener&, const Node&, const Expr& access, Order) = nullptr;
  std::string (*spell_fence)(const Flattener&, Order) = nullptr;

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
