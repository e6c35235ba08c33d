#include "language/emit/asm_statement.hpp"

#include <fmt/format.h>

#include "base/support/errors.hpp"
#include "base/support/lookup.hpp"
#include "language/emit/asm_variables.hpp"
#include "language/emit/generate.hpp"
#include "language/ir/pause_points.hpp"

namespace fenceline::language {
namespace {

using Variables = std::vector<AsmVariable>;

// Gives the declarations of the registers that it adds.
std::string move_large_numbers_to_registers(Thread& thread, const AsmStyle& style) {
  std::string declarations;
  for (Instruction& instruction : thread.code) {
    if (instruction.operands.empty()) continue;
    Operand& last = instruction.operands.back();
    if (last.kind != Operand::Kind::immediate || last.location >= 0 || style.holds_number(instruction)) continue;
    last.kind = Operand::Kind::reg;
    last.reg = count_of(thread.registers);
    last.bits = last.extend == Extend::none ? instruction.bits : 32;
    thread.registers.emplace_back();
    declarations += fmt::format("const long long r{} = {};\n", last.reg, cpp_constant(last.value, long_type));
  }
  return declarations;
}

// The models start with clear flags; here they would be whatever the loop around the test left.
bool reads_initial_flags(const Thread& thread) {
  // INC and DEC, with their one operand, leave the carry as it was.
  const std::vector<bool> initial = reached_after(thread.code, nullptr, [](const Instruction& instruction) {
    return instruction.sets_flags && instruction.operands.size() > 1;
  });
  for (int at = 0; at < count_of(thread.code); ++at)
    if (initial[at] && thread.code[at].flag != Flag::always) return true;
  return false;
}

std::string operand_for(const std::string& variable, int bits, const AsmStyle& style) {
  return fmt::format(fmt::runtime(bits == 32 ? style.narrow_register : style.wide_register), variable);
}

// The instruction, between the loads and the stores of the spilled variables that it uses.
Strings lines_for(const Thread& thread, int at, const Variables& variables, const AsmStyle& style) {
  const Instruction& instruction = thread.code[at];
  Strings carried;
  const auto operand = [&](const std::string& name, int bits) {
    if (!find_named(variables, name)->slot) return operand_for(name, bits, style);
    add_once(carried, name);
    FENCELINE_ASSERT(count_of(carried) <= most_carriers);
    return operand_for(fmt::format("carrier{}", std::ranges::find(carried, name) - carried.begin()), bits, style);
  };
  Strings lines;
  const auto carry = [&](const Strings& names, std::string_view pattern) {
    for (const std::string& name : names)
      if (const std::optional<int> slot = find_named(variables, name)->slot)
        lines.push_back(fmt::format(fmt::runtime(pattern), operand(name, 64), *slot * sizeof(Value)));
  };
  const auto location = [&](int index) { return operand(fmt::format("l{}", index), 64); };
  const OperandSpelling spelling{.reg = [&](int reg, int bits) { return operand(fmt::format("r{}", reg), bits); },
                                 .location = location,
                                 .address = location,
                                 .label = [](Value label) { return fmt::format("{}", label + 1); },
                                 .percent = "%%"};

  const VariableUse use = variable_use(instruction);
  carry(use.read, style.unspill);
  if (instruction.pause_point >= 0)
    lines.push_back(fmt::format("\" {} \"", pause_text(instruction.pause_point, writes_memory(instruction))));
  lines.push_back(lower_case(style.spell(instruction, spelling)));
  // Numbered labels may repeat, which they do if the compiler copies the statement.
  if (is_branch(instruction)) lines.back() += branch_target(thread.code, instruction) < at ? 'b' : 'f';
  carry(use.written, style.spill);
  return lines;
}

// All that stands around the instructions.
struct Wrapping {
  std::string before;
  Strings outputs;
  Strings inputs;
  std::string after;
};

void add_variable(const AsmVariable& variable, Wrapping& wrapping) {
  if (variable.slot) {
    wrapping.before += fmt::format("spilled[{}] = (long long){};\n", *variable.slot, variable.name);
    if (variable.is_written) wrapping.after += fmt::format("{} = spilled[{}];\n", variable.name, *variable.slot);
  } else if (variable.is_written) {
    wrapping.outputs.push_back(fmt::format("[{0}] \"{1}&{2}\"({0})", variable.name, variable.needs_initial ? '+' : '=',
                                           variable.is_accumulator ? 'a' : 'r'));
  } else {
    wrapping.inputs.push_back(fmt::format("[{0}] \"r\"({0})", variable.name));
  }
}

// The array is volatile so that the compiler cannot fill it with memset, which a kernel is not linked with.
void add_spill_array(int slots, Wrapping& wrapping) {
  wrapping.before += fmt::format("volatile long long spilled[{}];\n", slots);
  wrapping.inputs.emplace_back("[spilled] \"r\"(spilled)");
  for (int carrier = 0; carrier < most_carriers; ++carrier) {
    wrapping.before += fmt::format("long long carrier{};\n", carrier);
    wrapping.outputs.push_back(fmt::format("[carrier{0}] \"=&r\"(carrier{0})", carrier));
  }
}

}  // namespace

std::string asm_statement(const Test& test, Thread thread, const AsmStyle& style) {
  const auto refuse = [&](const std::string& reason) {
    throw BadInput(fmt::format("{} cannot be run: {}. `fenceline check` still works for it", test.name, reason));
  };
  Wrapping wrapping{.before = move_large_numbers_to_registers(thread, style)};
  for (const Instruction& instruction : thread.code)
    if (const std::string_view why = style.why_unencodable(instruction); !why.empty())
      refuse(fmt::format("the processor has no such '{}' as on line {}, because {}", instruction.mnemonic,
                         instruction.line, why));

  const Variables variables = place_variables(thread, style.free_registers);
  const auto slots =
      static_cast<int>(std::ranges::count_if(variables, [](const auto& v) { return v.slot.has_value(); }));
  if (slots > style.most_slots) refuse("a thread has too many registers and large numbers");
  if (slots > 0) add_spill_array(slots, wrapping);
  for (const AsmVariable& variable : variables) add_variable(variable, wrapping);
  if (!pause_points_of(thread).empty()) {
    wrapping.outputs.emplace_back("PAUSE_OUTPUT");
    wrapping.inputs.emplace_back("PAUSE_INPUT");
  }

  Strings lines = style.directives;
  if (reads_initial_flags(thread)) lines.push_back(style.clear_flags);
  for (int at = 0; at < count_of(thread.code); ++at)
    std::ranges::move(lines_for(thread, at, variables, style), std::back_inserter(lines));
  return fmt::format("{}asm volatile(\"{}\" : {} : {} : \"memory\", \"cc\");\n{}", wrapping.before,
                     join(lines, "\\n\\t"), join(wrapping.outputs, ", "), join(wrapping.inputs, ", "), wrapping.after);
}

}  // namespace fenceline::language
