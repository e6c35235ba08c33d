// Instructions as operations: the moves, arithmetic, flags and branches that the assembly dialects share.
#pragma once

#include "language/ir/flat_builder.hpp"

namespace fenceline::language {

class AssemblyLowering {
 public:
  // What the carry flag says after a subtraction.
  enum class Carry : std::uint8_t { borrow, no_borrow };

  AssemblyLowering(const Test& test, const Thread& thread, Carry carry);
  AssemblyLowering(const AssemblyLowering&) = delete;
  AssemblyLowering& operator=(const AssemblyLowering&) = delete;
  virtual ~AssemblyLowering() = default;

  FlatThread run();

 protected:
  // A dialect lowers its own instructions, and leaves the rest to this one.
  virtual void lower(const Instruction& instruction);

  Op access(Op::Kind kind, const Instruction& instruction);
  Source read(const Instruction& instruction, const Operand& operand);
  void write(const Instruction& instruction, const Operand& operand, Source value);
  // Gives the old value.
  Source atomic_update(const Instruction& instruction, Source operand);
  Op compare_swap(const Instruction& instruction, Source expected);
  // `status` is the first operand, and memory the last.
  void store_exclusive(const Instruction& instruction, bool status_depends_on_store);
  Source select(Source condition, Source if_true, Source if_false);
  void set_flags(const Instruction& instruction, Operator op, Source a, Source b, Source result);
  Source flag_is_set(Flag flag);

  FlatBuilder& out() { return out_; }
  IntType type() const { return type_; }

 private:
  Source adjusted(Source value, const Operand& operand, int bits);
  Source changed(Operator op, Source value);
  void branch_on_value(const Instruction& instruction);
  void conditional_select(const Instruction& instruction);
  Source is_negative(Source value);
  void arithmetic(const Instruction& instruction);

  const Thread& thread_;
  Value clear_carry_means_below_;
  int zero_;  // the flags are four more registers
  int negative_ = zero_ + 1;
  int less_ = zero_ + 2;
  int below_ = zero_ + 3;
  IntType type_;  // of the current instruction
  FlatBuilder out_;
};

}  // namespace fenceline::language
