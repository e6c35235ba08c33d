// The Linux kernel's C. Its tags are those of Linux's own model: Mb, Rmb, Wmb, LKR, UL, Noreturn; any other fence
// has its own name.
//
// A primitive is an access or a fence of the C tree. Its order stands for its suffix, with seq_cst for a fully ordered
// read-modify-write. Among fences, acquire is smp_rmb, release is smp_wmb, and seq_cst is smp_mb.
#pragma once

#include <string_view>

#include "language/dialects/c/c.hpp"

namespace fenceline::language {

// A read-modify-write, under its name without any atomic_ and without its order.
struct LinuxUpdate {
  enum class Result : std::uint8_t { none, old_value, new_value, is_zero, is_negative, succeeded };
  std::string_view name;
  std::string_view arguments;  // a letter for each: p the pointer, v a value. With no value, it is 1
  Operator op;
  Result result;

  bool compares() const { return arguments == "pvv" || name.starts_with("spin_"); }
};

// Null for any other name.
const LinuxUpdate* linux_update(std::string_view name);

bool uses_linux_primitives(std::string_view text);
std::optional<Signature> linux_signature(const Scanner& in, const Token& name);
std::optional<Expr> expand_linux_call(Flattener& flat, const Node& call, std::vector<Expr> args);
Rewrites respell_linux(const Flattener& flat, const Node& node, const Expr& access, Order order);
std::string spell_linux_fence(const Flattener& flat, Order order);
void finish_linux_test(CFile& file);
std::string print_linux_access(const Expr& access, const std::string& object, const Strings& operands);
std::string print_linux_fence(const Statement& fence);
Source lower_linux_access(FlatBuilder& out, const Expr& access, Op op, Mapping mapping);
void lower_linux_fence(FlatBuilder& out, const Statement& fence, Mapping mapping);
std::string emit_linux_access(const Expr& access, const Strings& operands);
std::string emit_linux_fence(const Statement& fence);
// The macros that those two use.
std::string_view linux_barrier_macros();

// Gives a test that uses RCU the hidden locations and variables that with_rcu_implemented needs.
void add_rcu_state(Test& test);
Thread with_rcu_implemented(const Test& test, const Thread& thread);

}  // namespace fenceline::language
