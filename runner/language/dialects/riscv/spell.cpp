// RISC-V instructions as text, for a file and for the compiler.
#include <fmt/format.h>

#include "language/dialects/riscv/riscv.hpp"
#include "language/emit/asm_statement.hpp"

namespace fenceline::language::riscv {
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

// The base ISA has no annotations on plain loads and stores. The fences that stand in for them order a little more.
std::string spell_for_assembler(const Instruction& instruction, const OperandSpelling& spelling) {
  std::string mnemonic = replace_all(std::string(instruction.mnemonic), ".aq.rl", ".aqrl");
  if (instruction.opcode == Opcode::arithmetic && instruction.operands.back().kind == Operand::Kind::reg)
    std::erase(mnemonic, 'i');  // a number that did not fit has become a register
  if (instruction.opcode != Opcode::load && instruction.opcode != Opcode::store)
    return spell_as(mnemonic, instruction, spelling);
  const char* access = instruction.opcode == Opcode::load ? "r" : "w";
  std::string text = spell_as(mnemonic.substr(0, mnemonic.find('.')), instruction, spelling);
  if (releases(instruction.order)) text = fmt::format("fence rw,{}; {}", access, text);
  if (acquires(instruction.order)) text = fmt::format("{}; fence {},rw", text, access);
  return text;
}

bool fits_twelve_bits(Value number) { return number >= -2048 && number < 2048; }

bool holds_number(const Instruction& instruction) {
  const Value number = instruction.operands.back().value;
  if (instruction.op == Operator::shift_left || instruction.op == Operator::shift_right)
    return number >= 0 && number < instruction.bits;
  return instruction.opcode == Opcode::move || fits_twelve_bits(number);
}

std::string_view why_unencodable(const Instruction& instruction) {
  const Operand* memory = memory_operand(instruction);
  return memory && !fits_twelve_bits(memory->value) ? "an offset has 12 bits at most" : "";
}

}  // namespace

std::string riscv_text(const Test& test, const Thread& thread, const Instruction& instruction) {
  const auto whole = [](std::string_view name, int /*bits*/) { return std::string(name); };
  return spell_as(std::string(instruction.mnemonic), instruction, own_names(test, thread, whole));
}

std::string emit_riscv(const Test& test, const Thread& thread) {
  return asm_statement(test, thread,
                       {.spell = spell_for_assembler,
                        .holds_number = holds_number,
                        .why_unencodable = why_unencodable,
                        .narrow_register = "%[{}]",
                        .wide_register = "%[{}]",
                        .free_registers = 25,
                        .unspill = "ld {0},{1}(%[spilled])",
                        .spill = "sd {0},{1}(%[spilled])",
                        .most_slots = 256});
}

}  // namespace fenceline::language::riscv
