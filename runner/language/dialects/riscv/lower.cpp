// RISC-V's own instructions as operations.
#include "language/dialects/riscv/riscv.hpp"
#include "language/ir/assembly_lowering.hpp"

namespace fenceline::language::riscv {
namespace {

class RiscvLowering : public AssemblyLowering {
 public:
  RiscvLowering(const Test& test, const Thread& thread) : AssemblyLowering(test, thread, Carry::borrow) {}

 private:
  void lower(const Instruction& instruction) override {
    switch (instruction.opcode) {
      case Opcode::update:
        return write(instruction, instruction.operands[1], atomic_update(instruction, {instruction.operands[0].reg}));
      case Opcode::store_exclusive: return store_exclusive(instruction, true);
      default: return AssemblyLowering::lower(instruction);
    }
  }
};

}  // namespace

FlatThread lower_riscv(const Test& test, int thread, Mapping /*mapping*/) {
  return RiscvLowering(test, test.threads[thread]).run();
}

}  // namespace fenceline::language::riscv
