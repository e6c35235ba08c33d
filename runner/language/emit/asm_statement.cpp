#include "language/emit/asm_statement.hpp"

#include <fmt/format.h>

#include <utility>

#include "base/support/lookup.hpp"
#include "base/support/text.hpp"
#include "language/emit/generate.hpp"
#include "language/ir/pause_points.hpp"

namespace fenceline::language {
namespace {

struct Role {
  bool mentioned = false;
  bool written = false;
  bool needs_initial = false;
  bool is_accumulator = false;
};

// A register that is written before anything could read it needs no input, and an asm statement has room for only 30.
std::vector<Role> find_roles(const Thread& thread) {
  std::vector<Role> roles(thread.registers.size());
  bool has_branched = false;
  for (const Instruction& instruction : thread.code) {
    RegisterUse use = register_use(instruction);
    if (const Operand* memory = memory_operand(instruction); memory && memory->reg != zero_register)
      use.read.push_back(memory->reg);
    for (const int reg : use.read) roles[reg].needs_initial |= !std::exchange(roles[reg].mentioned, true);
    for (const int reg : use.written) {
      roles[reg].needs_initial |= !std::exchange(roles[reg].mentioned, true) && has_branched;
      roles[reg].written = true;
    }
    if (instruction.accumulator != zero_register) roles[instruction.accumulator].is_accumulator = true;
    has_branched |= is_branch(instruction);
  }
  return roles;
}

// The models start with clear flags; here they would be whatever the loop around the test left.
bool reads_flags_first(const Thread& thread) {
  for (const Instruction& instruction : thread.code) {
    if (instruction.sets_flags && instruction.operands.size() > 1 && instruction.opcode != Opcode::fence) return false;
    if (instruction.opcode == Opcode::branch || instruction.opcode == Opcode::select)
      return instruction.flag != Flag::always;
  }
  return false;
}

}  // namespace

std::string asm_statement(const Thread& thread, const AsmStyle& style) {
  std::vector<int> named_locations;
  const auto location_register = [&](int location) {
    add_once(named_locations, location);
    return fmt::format("%[l{}]", location);
  };
  const OperandSpelling spelling{.reg = style.register_operand,
                                 .location = location_register,
                                 .address = location_register,
                                 .label = [](Value label) { return fmt::format("{}", label + 1); },
                                 .percent = "%%"};
  Strings lines = style.directives;
  if (reads_flags_first(thread) && !style.clear_flags.empty()) lines.push_back(style.clear_flags);
  for (int at = 0; at < count_of(thread.code); ++at) {
    const Instruction& instruction = thread.code[at];
    if (instruction.pause_point >= 0)
      lines.push_back(fmt::format("\" {} \"", pause_text(instruction.pause_point, writes_memory(instruction))));
    lines.push_back(lower_case(style.spell(instruction, spelling)));
    // Numbered labels may repeat, which they do if the compiler copies the statement.
    if (is_branch(instruction)) lines.back() += branch_target(thread.code, instruction) < at ? 'b' : 'f';
  }

  Strings outputs;
  Strings inputs;
  const std::vector<Role> roles = find_roles(thread);
  for (int reg = 0; reg < count_of(roles); ++reg) {
    const Role& role = roles[reg];
    if (role.written) {
      outputs.push_back(fmt::format("[r{0}] \"{1}&{2}\"(r{0})", reg, role.needs_initial ? '+' : '=',
                                    role.is_accumulator ? 'a' : 'r'));
    } else if (role.mentioned) {
      inputs.push_back(fmt::format("[r{0}] \"r\"(r{0})", reg));
    }
  }
  for (const int location : named_locations) inputs.push_back(fmt::format("[l{0}] \"r\"(l{0})", location));
  if (!pause_points_of(thread).empty()) {
    outputs.emplace_back("PAUSE_OUTPUT");
    inputs.emplace_back("PAUSE_INPUT");
  }
  return fmt::format("asm volatile(\"{}\" : {} : {} : \"memory\", \"cc\");\n", join(lines, "\\n\\t"),
                     join(outputs, ", "), join(inputs, ", "));
}

}  // namespace fenceline::language
