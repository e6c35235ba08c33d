// AArch64's own instructions as operations.
#include "language/dialects/aarch64/aarch64.hpp"
#include "language/ir/assembly_lowering.hpp"

namespace fenceline::language::aarch64 {
namespace {

class AArch64Lowering : public AssemblyLowering {
 public:
  AArch64Lowering(const Test& test, const Thread& thread) : AssemblyLowering(test, thread, Carry::no_borrow) {}

 private:
  void lower(const Instruction& instruction) override {
    if (instruction.mnemonic == "movk") return insert_half_word(instruction);
    if (instruction.mnemonic.starts_with("tb")) return branch_on_bit(instruction);
    switch (instruction.opcode) {
      case Opcode::update: return update(instruction);
      case Opcode::compare_swap: return compare_and_swap(instruction);
      case Opcode::store_exclusive: return store_exclusive(instruction, false);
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
    const int done = out().new_label();
    out().one_of(2, [&](int choice) {
      write(instruction, compared,
            choice == 0 ? Source{swap.result} : select({swap.status}, {compared.reg}, {swap.result}));
      out().jump(done);
    });
    out().place(done);
  }

  // MOVK
  void insert_half_word(const Instruction& instruction) {
    const Operand& part = instruction.operands[1];
    const auto mask = static_cast<Value>(std::uint64_t{0xFFFF} << part.shift_by);
    const Source kept = out().compute(Operator::clear_bits, {instruction.operands[0].reg}, {.constant = mask}, type());
    write(instruction, instruction.operands[0], out().compute(Operator::bit_or, kept, read(instruction, part), type()));
  }

  void branch_on_bit(const Instruction& instruction) {
    const auto& operands = instruction.operands;
    const auto mask = static_cast<Value>(std::uint64_t{1} << operands[1].value);
    const Source bit = out().compute(Operator::bit_and, {operands[0].reg}, {.constant = mask}, type());
    out().jump_if(out().compute(instruction.op, bit, {}, type()), static_cast<int>(operands[2].value));
  }
};

}  // namespace

FlatThread lower_aarch64(const Test& test, int thread, Mapping /*mapping*/) {
  return AArch64Lowering(test, test.threads[thread]).run();
}

}  // namespace fenceline::language::aarch64
