// Which operands fit into an AArch64 instruction. The parser takes more than that, as herd7 does.
#include <bit>

#include "language/dialects/aarch64/aarch64.hpp"

namespace fenceline::language::aarch64 {
namespace {

bool is_adjusted(const Operand& operand) { return operand.shift_by != 0 || operand.extend != Extend::none; }

bool is_shifted_right(const Operand& operand) { return operand.shift_by != 0 && operand.shift != Operand::Shift::left; }

bool adds_or_subtracts(const Instruction& instruction) {
  return instruction.op == Operator::add || instruction.op == Operator::subtract;
}

bool is_shift(const Instruction& instruction) {
  return instruction.op == Operator::shift_left || instruction.op == Operator::shift_right;
}

// MOVZ, MOVN and MOVK.
bool moves_half_word(const Instruction& instruction) {
  return instruction.mnemonic.size() == 4 && instruction.mnemonic.starts_with("mov");
}

// Beside a number or an extended register, the zero register's code mostly stands for the stack pointer.
bool would_name_the_stack(const Instruction& instruction) {
  const auto& operands = instruction.operands;
  return (!instruction.sets_flags && !operands[0].is_register()) ||
         (adds_or_subtracts(instruction) && !operands[operands.size() - 2].is_register());
}

// One rotated run of ones, repeated every 2, 4, ... or 64 bits.
bool is_bit_mask(Value number, int bits) {
  auto pattern = static_cast<std::uint64_t>(wrap(number, {bits, false}));
  if (number != static_cast<Value>(pattern) && number != wrap(number, {bits, true})) return false;
  if (bits == 32) pattern |= pattern << 32;
  const auto edges = static_cast<unsigned>(std::popcount(pattern ^ std::rotl(pattern, 1)));
  return std::has_single_bit(edges) && std::rotl(pattern, static_cast<int>(128 / edges)) == pattern;
}

std::string_view fault_in_address(const Instruction& instruction, const Operand& memory) {
  const int size = instruction.bits / 8;
  const bool is_unscaled = instruction.mnemonic.ends_with("ur");
  if (memory.offset_reg && is_unscaled) return "its offset must be a number";
  if (memory.offset_reg && (is_shifted_right(memory) ||
                            (memory.shift_by != 0 && memory.shift_by != std::countr_zero(static_cast<unsigned>(size)))))
    return "an offset can be scaled only by the size of the access";
  const bool is_near = memory.value >= -256 && memory.value < 256;
  const bool is_scaled = !is_unscaled && memory.value >= 0 && memory.value % size == 0 && memory.value / size < 4096;
  if (!is_near && !is_scaled) return "its offset is out of range";
  const int status = instruction.operands[0].reg;
  if (instruction.opcode == Opcode::store_exclusive && (status == instruction.operands[1].reg || status == memory.reg))
    return "its status needs a register of its own";
  return "";
}

bool takes_adjustment(const Instruction& instruction, const Operand& last) {
  if (last.extend != Extend::none)
    return adds_or_subtracts(instruction) && last.shift_by <= 4 && !would_name_the_stack(instruction);
  if (last.shift_by >= instruction.bits) return false;
  if (moves_half_word(instruction)) return !is_shifted_right(last) && last.shift_by % 16 == 0;
  return instruction.op != Operator::replace && !is_shift(instruction);
}

}  // namespace

bool aarch64_holds_number(const Instruction& instruction) {
  const Operand& last = instruction.operands.back();
  if (moves_half_word(instruction)) return true;
  if (adds_or_subtracts(instruction))
    return last.value > -4096 && last.value < 4096 && !is_adjusted(last) && !would_name_the_stack(instruction);
  if (is_adjusted(last)) return false;
  if (is_shift(instruction)) return last.value >= 0 && last.value < instruction.bits;
  switch (instruction.op) {
    case Operator::replace: return last.value >= -65536 && last.value < 65536;
    case Operator::bit_and:
    case Operator::bit_or:
    case Operator::bit_xor: return is_bit_mask(last.value, instruction.bits) && !would_name_the_stack(instruction);
    default: return false;
  }
}

std::string_view why_aarch64_cannot_encode(const Instruction& instruction) {
  if (instruction.operands.empty()) return "";
  const Operand& last = instruction.operands.back();
  if (last.is_memory()) return fault_in_address(instruction, last);
  if (instruction.opcode == Opcode::select && instruction.operands.size() < 4 && instruction.flag == Flag::always)
    return "its condition cannot be AL";
  if (is_adjusted(last) && !takes_adjustment(instruction, last))
    return "its last operand cannot be shifted or extended like that";
  return "";
}

}  // namespace fenceline::language::aarch64
