// AArch64 instructions as text, for a file and for the compiler.
#include <fmt/format.h>

#include "language/dialects/aarch64/aarch64.hpp"
#include "language/emit/asm_statement.hpp"

namespace fenceline::language::aarch64 {
namespace {

std::string adjustment_text(const Operand& operand) {
  constexpr std::array extends{"", ",SXTW", ",UXTW"};
  constexpr std::array shifts{",LSL", ",LSR", ",ASR"};
  std::string extend = extends.at(static_cast<std::size_t>(operand.extend));
  if (operand.shift_by == 0) return extend;
  return fmt::format("{} #{}", extend.empty() ? shifts.at(static_cast<std::size_t>(operand.shift)) : extend,
                     operand.shift_by);
}

std::string operand_text(const Operand& operand, const OperandSpelling& spelling) {
  const auto reg = [&](int number, int bits) -> std::string {
    if (number != zero_register) return spelling.reg(number, bits);
    return bits == 32 ? "WZR" : "XZR";
  };
  switch (operand.kind) {
    case Operand::Kind::reg: return reg(operand.reg, operand.bits) + adjustment_text(operand);
    case Operand::Kind::immediate: return fmt::format("#{}{}", operand.value, adjustment_text(operand));
    case Operand::Kind::label: return spelling.label(operand.value);
    case Operand::Kind::keyword: return upper_case(operand.keyword);
    case Operand::Kind::memory: break;
  }
  if (operand.value != 0) return fmt::format("[{},#{}]", reg(operand.reg, 64), operand.value);
  if (!operand.offset_reg) return fmt::format("[{}]", reg(operand.reg, 64));
  const int offset_bits = operand.extend == Extend::none ? 64 : 32;
  return fmt::format("[{},{}{}]", reg(operand.reg, 64), reg(*operand.offset_reg, offset_bits),
                     adjustment_text(operand));
}

std::string spell(const Instruction& instruction, const OperandSpelling& spelling) {
  Strings operands;
  for (const Operand& operand : instruction.operands) operands.push_back(operand_text(operand, spelling));
  return instruction_line(instruction, upper_case(instruction.mnemonic), operands);
}

}  // namespace

std::string aarch64_text(const Test& test, const Thread& thread, const Instruction& instruction) {
  const auto sized = [](std::string_view name, int bits) {
    return fmt::format("{}{}", bits == 32 ? 'W' : 'X', name.starts_with('%') ? name : name.substr(1));
  };
  return spell(instruction, own_names(test, thread, sized));
}

std::string emit_aarch64(const Test& test, const Thread& thread) {
  return asm_statement(test, thread,
                       {.spell = spell,
                        .holds_number = aarch64_holds_number,
                        .why_unencodable = why_aarch64_cannot_encode,
                        .narrow_register = "%w[{}]",
                        .wide_register = "%x[{}]",
                        .free_registers = 26,
                        .unspill = "ldr {0},[%[spilled],#{1}]",
                        .spill = "str {0},[%[spilled],#{1}]",
                        .most_slots = 4096,
                        // Whether this processor has these instructions shows when they run.
                        .directives = {".arch_extension lse", ".arch_extension rcpc"},
                        .clear_flags = "msr nzcv,xzr"});
}

}  // namespace fenceline::language::aarch64
