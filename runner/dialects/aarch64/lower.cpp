// AArch64's own instructions as operations.
#include "dialects/aarch64/aarch64.hpp"
#include "program/assembly_lowering.hpp"

namespace fenceline {
namespace {

class AArch64Lowering : public AssemblyLowering {
 public:
  AArch64Lowering(const Program& program, const Thread& thread) : AssemblyLowering(program, thread, Carry::no_borrow) {}

 private:
  void lower(const Instruction& instruction) override {
    switch (instruction.opcode) {
      case Opcode::update: return update(instruction);
      case Opcode::compare_swap: return compare_and_swap(instruction);
      case Opcode::store_exclusive: return store_exclusive(instruction);
      default: return AssemblyLowering::lower(instruction);
    }
  }

  void update(const Instruction& instruction) {
    const Source old = atomic_update(instruction, {instruction.operands[0].reg});
    if (instruction.operands[1].is_register()) write(instruction, instruction.operands[1], old);
  }

  // After a success, Arm lets the result come from memory or from the register that it matched.
  void compare_and_swap(const Instruction& instruction) {
    const Operand& compared = instruction.operands[0];
    const Op swap = compare_swap(instruction, {compared.reg});
    if (!compared.is_register()) return;
    out().either(
        false, [&] { write(instruction, compared, {swap.result}); },
        [&] { write(instruction, compared, select({swap.status}, {compared.reg}, {swap.result})); });
  }

  void store_exclusive(const Instruction& instruction) {
    Op store = access(Op::Kind::store_conditional, instruction);
    store.a = {instruction.operands[1].reg};
    store.status = out().temporary();
    out().add_or_fail_spuriously(store);
    write(instruction, instruction.operands[0], {store.status});
  }
};

}  // namespace

FlatThread lower_aarch64(const Program& program, int thread, Mapping /*mapping*/) {
  return AArch64Lowering(program, program.threads[thread]).run();
}

}  // namespace fenceline
