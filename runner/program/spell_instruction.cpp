#include "program/spell_instruction.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "support/text.hpp"

namespace fenceline {
namespace {

std::string spell_operand(const Operand& operand, Dialect dialect, const OperandSpelling& spelling) {
  const char* extend = operand.extend == Extend::none ? "" : operand.extend == Extend::sxtw ? ",SXTW" : ",UXTW";
  switch (operand.kind) {
    case Operand::Kind::reg: return spelling.reg(operand.reg, operand.bits) + extend;
    case Operand::Kind::immediate: return fmt::format("{}{}", is_x86(dialect) ? '$' : '#', operand.value);
    case Operand::Kind::label: return spelling.label(operand.value);
    case Operand::Kind::keyword: return upper_case(operand.keyword);
    case Operand::Kind::memory: break;
  }
  std::string address =
      operand.reg == zero_register ? spelling.location(operand.location) : spelling.reg(operand.reg, 64);
  if (operand.offset_reg)
    address +=
        fmt::format(",{}{}", spelling.reg(*operand.offset_reg, operand.extend == Extend::none ? 64 : 32), extend);
  return dialect == Dialect::x86_64 ? fmt::format("({})", address) : fmt::format("[{}]", address);
}

}  // namespace

std::string spell_instruction(const Instruction& instruction, Dialect dialect, const OperandSpelling& spelling) {
  Strings operands;
  for (const Operand& operand : instruction.operands) operands.push_back(spell_operand(operand, dialect, spelling));
  if (instruction.opcode == Opcode::label) return operands[0] + ":";
  std::string mnemonic = fmt::format("{}{}", instruction.locked ? "lock; " : "", instruction.mnemonic);
  if (dialect == Dialect::x86_64) {
    std::reverse(operands.begin(), operands.end());
    if (!operands.empty() && !is_branch(instruction)) mnemonic += instruction.bits == 64 ? 'q' : 'l';
  } else {
    mnemonic = upper_case(mnemonic);
  }
  return operands.empty() ? mnemonic : fmt::format("{} {}", mnemonic, join(operands, ","));
}

}  // namespace fenceline
