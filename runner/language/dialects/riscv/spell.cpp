// RISC-V instructions as text, for a file and for the compiler.
#include <fmt/format.h>

#include "language/dialects/riscv/riscv.hpp"
#include "language/emit/asm_statement.hpp"

namespace fenceline::language {
namespace {

std::string operand_text(const Operand& operand, const OperandSpelling& spelling) {
  switch (operand.kind) {
    case Operand::Kind::reg: return operand.is_register() ? spelling.reg(operand.reg, 64) : "x0";
    case Operand::Kind::immediate: return std::to_string(operand.value);
    case Operand::Kind::label: return spelling.label(operand.value);
    case Operand::Kind::keyword: return std::string(operand.keyword);
    case Operand::Kind::memory: break;
  }
  return fmt::format("{}({})", operand.value, spelling.reg(operand.reg, 64));
}

std::string spell_as(const std::string& mnemonic, const Instruction& instruction, const OperandSpelling& spelling) {
  Strings operands;
  for (const Operand& operand : instruction.operands) operands.push_back(operand_text(operand, spelling));
  if (instruction.opcode == Opcode::update) std::swap(operands[0], operands[1]);
  return instruction_line(instruction, mnemonic, operands);
}

// The base ISA has no lw.aq and no sw.rl. The fence that stands in for each orders a little more.
std::string spell_for_assembler(const Instruction& instruction, const OperandSpelling& spelling) {
  const std::string mnemonic(instruction.mnemonic);
  const bool is_annotated = instruction.order != Order::relaxed;
  if (is_annotated && instruction.opcode == Opcode::load)
    return spell_as(mnemonic.substr(0, 2), instruction, spelling) + "; fence r,rw";
  if (is_annotated && instruction.opcode == Opcode::store)
    return "fence rw,w; " + spell_as(mnemonic.substr(0, 2), instruction, spelling);
  return spell_as(replace_all(mnemonic, ".aq.rl", ".aqrl"), instruction, spelling);
}

}  // namespace

std::string riscv_text(const Test& test, const Thread& thread, const Instruction& instruction) {
  const auto whole = [](std::string_view name, int /*bits*/) { return std::string(name); };
  return spell_as(std::string(instruction.mnemonic), instruction, own_names(test, thread, whole));
}

std::string emit_riscv(const Test& /*test*/, const Thread& thread) {
  return asm_statement(thread, {.spell = spell_for_assembler,
                                .register_operand = [](int reg, int /*bits*/) { return fmt::format("%[r{}]", reg); }});
}

}  // namespace fenceline::language
