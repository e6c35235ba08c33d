// An assembly thread as one asm statement: the same instructions, in registers of the compiler's choice.
#pragma once

#include "base/support/text.hpp"
#include "language/ir/test.hpp"

namespace fenceline::language {

struct AsmStyle {
  std::string (*spell)(const Instruction&, const OperandSpelling&) = nullptr;
  // The operand of the asm statement that stands for a register.
  std::string (*register_operand)(int reg, int bits) = nullptr;
  Strings directives;
  std::string clear_flags;
};

std::string asm_statement(const Thread& thread, const AsmStyle& style);

}  // namespace fenceline::language
