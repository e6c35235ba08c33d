#include "language/ir/instruction.hpp"

#include "base/support/lookup.hpp"

namespace fenceline::language {
namespace {

bool writes_operand(const Instruction& instruction, int position) {
  switch (instruction.opcode) {
    case Opcode::move:
    case Opcode::arithmetic:
    case Opcode::select:
    case Opcode::load:
    case Opcode::load_exclusive:
    case Opcode::store_exclusive:
    case Opcode::compare_swap: return position == 0;
    case Opcode::exchange: return true;
    case Opcode::update: return position == 1;
    default: return false;
  }
}

bool reads_operand(const Instruction& instruction, int position) {
  const bool in_place =
      instruction.opcode == Opcode::exchange || instruction.opcode == Opcode::compare_swap ||
      (instruction.opcode == Opcode::arithmetic && instruction.operands.size() < 3) ||
      (instruction.opcode == Opcode::select && instruction.operands.back().kind != Operand::Kind::keyword);
  return in_place || !writes_operand(instruction, position);
}

}  // namespace

RegisterUse register_use(const Instruction& instruction) {
  RegisterUse use;
  for (int i = 0; i < count_of(instruction.operands); ++i) {
    const Operand& operand = instruction.operands[i];
    if (operand.offset_reg && *operand.offset_reg != zero_register) use.read.push_back(*operand.offset_reg);
    if (!operand.is_register()) continue;
    if (reads_operand(instruction, i)) use.read.push_back(operand.reg);
    if (writes_operand(instruction, i)) use.written.push_back(operand.reg);
  }
  if (instruction.accumulator != zero_register) {
    use.read.push_back(instruction.accumulator);
    use.written.push_back(instruction.accumulator);
  }
  return use;
}

const Operand* memory_operand(const Instruction& instruction) {
  return find_first(instruction.operands, [](const Operand& operand) { return operand.is_memory(); });
}

bool reads_memory(const Instruction& instruction) {
  if (!memory_operand(instruction)) return false;
  if (instruction.opcode == Opcode::move || instruction.opcode == Opcode::select)
    return instruction.operands[1].is_memory();
  return instruction.opcode != Opcode::store && instruction.opcode != Opcode::store_exclusive;
}

bool writes_memory(const Instruction& instruction) {
  if (!memory_operand(instruction)) return false;
  if (instruction.opcode == Opcode::move || instruction.opcode == Opcode::arithmetic)
    return instruction.operands[0].is_memory();
  return instruction.opcode >= Opcode::store && instruction.opcode != Opcode::load_exclusive;
}

bool is_branch(const Instruction& instruction) {
  return instruction.opcode == Opcode::branch || instruction.opcode == Opcode::branch_on_value;
}

int branch_target(const std::vector<Instruction>& code, const Instruction& branch) {
  const Instruction* label = find_first(code, [&](const Instruction& instruction) {
    return instruction.opcode == Opcode::label && instruction.operands[0].value == branch.operands.back().value;
  });
  return label ? static_cast<int>(label - code.data()) : -1;
}

std::vector<bool> reached_after(const std::vector<Instruction>& code, InstructionKind starts, InstructionKind ends) {
  std::vector<bool> reached(code.size());
  std::vector<int> waiting;
  if (!starts) waiting.push_back(0);
  for (int at = 0; starts && at < count_of(code); ++at)
    if (starts(code[at])) waiting.push_back(at + 1);
  while (!waiting.empty()) {
    const int at = waiting.back();
    waiting.pop_back();
    if (at == count_of(code) || reached[at]) continue;
    reached[at] = true;
    if (ends(code[at])) continue;
    if (code[at].opcode != Opcode::branch || code[at].flag != Flag::always) waiting.push_back(at + 1);
    if (is_branch(code[at])) waiting.push_back(branch_target(code, code[at]));
  }
  return reached;
}

std::vector<bool> find_reserved(const std::vector<Instruction>& code) {
  return reached_after(
      code, [](const Instruction& load) { return load.opcode == Opcode::load_exclusive; },
      [](const Instruction& store) { return store.opcode == Opcode::store_exclusive; });
}

std::string instruction_line(const Instruction& instruction, const std::string& mnemonic, const Strings& operands) {
  if (instruction.opcode == Opcode::label) return operands[0] + ":";
  return operands.empty() ? mnemonic : mnemonic + " " + join(operands, ",");
}

}  // namespace fenceline::language
