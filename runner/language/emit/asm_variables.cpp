#include "language/emit/asm_variables.hpp"

#include <algorithm>

#include "base/support/lookup.hpp"
#include "language/ir/pause_points.hpp"

namespace fenceline::language {
namespace {

// GCC's limit for an asm statement. A variable that is both read and written counts twice.
constexpr int most_operands = 30;
// A pause needs its table and a counter.
constexpr int pause_registers = 2;
// More than any number of ordinary uses.
constexpr int first_priority = 1 << 16;

int operands_for(const AsmVariable& variable) { return variable.is_written && variable.needs_initial ? 2 : 1; }

std::vector<AsmVariable> find_variables(const Thread& thread) {
  std::vector<AsmVariable> variables;
  const auto variable_named = [&](const std::string& name, bool needs_initial) -> AsmVariable& {
    if (!find_named(variables, name)) variables.push_back({.name = name, .needs_initial = needs_initial});
    return *std::ranges::find(variables, name, &AsmVariable::name);
  };
  const std::vector<bool> reserved = find_reserved(thread.code);
  bool has_branched = false;
  for (int at = 0; at < count_of(thread.code); ++at) {
    const Instruction& instruction = thread.code[at];
    // An access to a spilled variable could make an exclusive store fail every time.
    const int priority = reserved[at] || instruction.opcode == Opcode::load_exclusive ? first_priority : 1;
    const VariableUse use = variable_use(instruction);
    for (const std::string& name : use.read) variable_named(name, true).priority += priority;
    for (const std::string& name : use.written) {
      AsmVariable& variable = variable_named(name, has_branched);
      variable.priority += priority;
      variable.is_written = true;
      variable.is_accumulator |= name == "r" + std::to_string(instruction.accumulator);
    }
    has_branched |= is_branch(instruction);
  }
  return variables;
}

// Gives registers to the most used variables while there is room. False if some had to be spilled.
bool share_out(std::vector<AsmVariable>& variables, int registers, int operands) {
  std::vector<AsmVariable*> by_priority;
  by_priority.reserve(variables.size());
  for (AsmVariable& variable : variables) by_priority.push_back(&variable);
  std::ranges::stable_sort(by_priority, std::greater(), [](const AsmVariable* variable) {
    return std::pair(variable->is_accumulator, variable->priority);
  });
  int slots = 0;
  for (AsmVariable* variable : by_priority) {
    operands -= operands_for(*variable);
    if (--registers < 0 || operands < 0) variable->slot = slots++;
  }
  return slots == 0;
}

}  // namespace

VariableUse variable_use(const Instruction& instruction) {
  const RegisterUse registers = register_use(instruction);
  VariableUse use;
  for (const int reg : registers.read) add_once(use.read, "r" + std::to_string(reg));
  for (const int reg : registers.written) add_once(use.written, "r" + std::to_string(reg));
  for (const Operand& operand : instruction.operands) {
    if (operand.is_memory() && operand.reg != zero_register) add_once(use.read, "r" + std::to_string(operand.reg));
    if (operand.location >= 0) add_once(use.read, "l" + std::to_string(operand.location));
  }
  return use;
}

std::vector<AsmVariable> place_variables(const Thread& thread, int free_registers) {
  std::vector<AsmVariable> variables = find_variables(thread);
  int taken = pause_points_of(thread).empty() ? 0 : pause_registers;
  if (share_out(variables, free_registers - taken, most_operands - taken)) return variables;
  // The carriers and the address of the array take registers too. Whatever was spilled is spilled again.
  taken += most_carriers + 1;
  share_out(variables, free_registers - taken, most_operands - taken);
  return variables;
}

}  // namespace fenceline::language
