// RISC-V's own instructions as operations.
#include "dialects/riscv/riscv.hpp"
#include "program/assembly_lowering.hpp"

namespace fenceline {
namespace {

class RiscvLowering : public AssemblyLowering {
 public:
  RiscvLowering(const Program& program, const Thread& thread) : AssemblyLowering(program, thread, Carry::borrow) {}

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

FlatThread lower_riscv(const Program& program, int thread, Mapping /*mapping*/) {
  return RiscvLowering(program, program.threads[thread]).run();
}

}  // namespace fenceline
