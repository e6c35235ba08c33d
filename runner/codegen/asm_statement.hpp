// An assembly thread as one asm statement: the same instructions, in registers of the compiler's choice.
#pragma once

#include "program/program.hpp"
#include "support/text.hpp"

namespace fenceline {

struct AsmStyle {
  std::string (*spell)(const Instruction&, const OperandSpelling&) = nullptr;
  // The operand of the asm statement that stands for a register.
  std::string (*register_operand)(int reg, int bits) = nullptr;
  Strings directives;
  std::string clear_flags;
};

std::string asm_statement(const Thread& thread, const AsmStyle& style);

}  // namespace fenceline
