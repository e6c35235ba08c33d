// x86's own instructions as operations.
#include "language/dialects/x86/x86.hpp"
#include "language/ir/assembly_lowering.hpp"

namespace fenceline::language::x86 {
namespace {

class X86Lowering : public AssemblyLowering {
 public:
  X86Lowering(const Test& test, const Thread& thread) : AssemblyLowering(test, thread, Carry::borrow) {}

 private:
  void lower(const Instruction& instruction) override {
    switch (instruction.opcode) {
      case Opcode::exchange: return exchange(instruction);
      case Opcode::compare_swap: return compare_exchange(instruction);
      default: return AssemblyLowering::lower(instruction);
    }
  }

  Source copy_of(const Instruction& instruction, const Operand& operand) {
    return out().compute(Operator::replace, {}, read(instruction, operand), type());
  }

  void exchange(const Instruction& instruction) {
    const bool memory_last = instruction.operands[1].is_memory();
    const Operand& target = instruction.operands[memory_last ? 1 : 0];
    const Operand& reg = instruction.operands[memory_last ? 0 : 1];
    const bool atomic = instruction.order == Order::seq_cst;
    const Source old = atomic ? atomic_update(instruction, {reg.reg}) : copy_of(instruction, target);
    const Source result = out().compute(instruction.op, old, {reg.reg}, type());
    set_flags(instruction, instruction.op, old, {reg.reg}, result);
    if (!atomic && target.is_memory()) write(instruction, target, result);
    write(instruction, reg, old);
    if (target.is_register()) write(instruction, target, result);
  }

  void compare_exchange(const Instruction& instruction) {
    const Source expected{instruction.accumulator};
    const Operand& target = instruction.operands[0];
    const Source old =
        instruction.locked ? Source{compare_swap(instruction, expected).result} : copy_of(instruction, target);
    set_flags(instruction, Operator::subtract, expected, old, out().compute(Operator::subtract, expected, old, type()));
    if (!instruction.locked)
      write(instruction, target, select(flag_is_set(Flag::zero), {instruction.operands[1].reg}, old));
    out().assign(expected.reg, select(flag_is_set(Flag::zero), expected, old));
  }
};

}  // namespace

FlatThread lower_x86(const Test& test, int thread, Mapping /*mapping*/) {
  return X86Lowering(test, test.threads[thread]).run();
}

}  // namespace fenceline::language::x86
