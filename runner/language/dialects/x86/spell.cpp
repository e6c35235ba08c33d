// x86 instructions as text, for a file and for the compiler.
#include <fmt/format.h>

#include <algorithm>

#include "language/dialects/x86/x86.hpp"
#include "language/emit/asm_statement.hpp"

namespace fenceline::language::x86 {
namespace {

std::string memory_text(const Operand& memory, const OperandSpelling& spelling, bool is_intel) {
  std::string base = is_intel ? "ESP" : fmt::format("{}rsp", spelling.percent);
  if (memory.is_memory())
    base = memory.reg == zero_register ? spelling.location(memory.location) : spelling.reg(memory.reg, 64);
  if (memory.offset_reg)
    base += is_intel ? fmt::format("+{}*{}", spelling.reg(*memory.offset_reg, 64), 1 << memory.shift_by)
                     : fmt::format(",{},{}", spelling.reg(*memory.offset_reg, 64), 1 << memory.shift_by);
  if (is_intel) return memory.value == 0 ? fmt::format("[{}]", base) : fmt::format("[{}{:+}]", base, memory.value);
  return memory.value == 0 ? fmt::format("({})", base) : fmt::format("{}({})", memory.value, base);
}

Strings operand_texts(const Instruction& instruction, const OperandSpelling& spelling, bool is_intel) {
  Strings texts;
  for (const Operand& operand : instruction.operands) {
    if (operand.is_memory() || operand.kind == Operand::Kind::keyword) {
      texts.push_back(memory_text(operand, spelling, is_intel));
    } else if (operand.location >= 0) {
      texts.push_back(spelling.address(operand.location));
    } else if (operand.kind == Operand::Kind::immediate) {
      texts.push_back(fmt::format("${}", operand.value));
    } else if (operand.kind == Operand::Kind::label) {
      texts.push_back(spelling.label(operand.value));
    } else {
      texts.push_back(spelling.reg(operand.reg, operand.bits));
    }
  }
  return texts;
}

std::string prefixed_mnemonic(const Instruction& instruction) {
  return fmt::format("{}{}", instruction.locked ? "lock; " : "", instruction.mnemonic);
}

std::string spell_att(const Instruction& instruction, const OperandSpelling& spelling) {
  Strings operands = operand_texts(instruction, spelling, false);
  std::ranges::reverse(operands);
  std::string mnemonic = prefixed_mnemonic(instruction);
  if (!operands.empty() && !is_branch(instruction)) mnemonic += instruction.bits == 64 ? 'q' : 'l';
  return instruction_line(instruction, mnemonic, operands);
}

std::string att_register_text(std::string_view name, int bits) {
  if (bits == 64) return fmt::format("%{}", name);
  return name[1] <= '9' ? fmt::format("%{}d", name) : fmt::format("%e{}", name.substr(1));
}

bool holds_number(const Instruction& instruction) {
  const Value number = instruction.operands.back().value;
  return instruction.bits == 32 || number == wrap(number, int_type) ||
         (instruction.opcode == Opcode::move && instruction.operands[0].is_register());
}

std::string_view why_unencodable(const Instruction& instruction) {
  for (const Operand& operand : instruction.operands) {
    if (operand.is_memory() && operand.value != wrap(operand.value, int_type)) return "an offset has 32 bits at most";
    if (!operand.is_memory() && operand.location >= 0 && instruction.bits == 32) return "an address has 64 bits";
  }
  return "";
}

}  // namespace

std::string intel_text(const Test& test, const Thread& thread, const Instruction& instruction) {
  const auto whole = [](std::string_view name, int /*bits*/) { return std::string(name); };
  return instruction_line(instruction, upper_case(prefixed_mnemonic(instruction)),
                          operand_texts(instruction, own_names(test, thread, whole), true));
}

std::string att_text(const Test& test, const Thread& thread, const Instruction& instruction) {
  return spell_att(instruction, own_names(test, thread, att_register_text));
}

std::string emit_x86(const Test& test, const Thread& thread) {
  return asm_statement(test, thread,
                       {.spell = spell_att,
                        .holds_number = holds_number,
                        .why_unencodable = why_unencodable,
                        .narrow_register = "%k[{}]",
                        .wide_register = "%q[{}]",
                        .free_registers = 14,
                        .unspill = "movq {1}(%[spilled]),{0}",
                        .spill = "movq {0},{1}(%[spilled])",
                        .most_slots = 1 << 28,
                        .clear_flags = "test %%rsp,%%rsp"});
}

}  // namespace fenceline::language::x86
