// An assembly thread as one asm statement: the same instructions, in registers of the compiler's choice.
//
// A test may have more registers and locations than the processor has registers. The least used ones are then spilled
// to an array that only their thread touches. Such accesses can order more than the test does, and never less.
#pragma once

#include "base/support/text.hpp"
#include "language/ir/test.hpp"

namespace fenceline::language {

// The texts with {} are patterns for fmt.
struct AsmStyle {
  std::string (*spell)(const Instruction&, const OperandSpelling&) = nullptr;
  // Whether the instruction has room for the number that is its last operand. If not, it gets it in a register.
  bool (*holds_number)(const Instruction&) = nullptr;
  // Why the processor has no such instruction, though the models give it a meaning. Empty if it has.
  std::string_view (*why_unencodable)(const Instruction&) = nullptr;
  std::string_view narrow_register;  // a variable as a 32-bit operand
  std::string_view wide_register;
  int free_registers = 0;  // all but those that the compiler or the system may keep for itself
  // From the array to the register {0}, and back. {1} is the offset in bytes.
  std::string_view unspill;
  std::string_view spill;
  int most_slots = 0;  // as far as that offset reaches
  Strings directives;
  std::string clear_flags;
};

// Throws BadInput for a thread that the processor cannot run.
std::string asm_statement(const Test& test, Thread thread, const AsmStyle& style);

}  // namespace fenceline::language
