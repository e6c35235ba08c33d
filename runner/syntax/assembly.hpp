// The table of columns that every assembly dialect shares. A dialect brings the single instruction.
#pragma once

#include "syntax/draft.hpp"

namespace fenceline {

using ParseInstruction = Instruction (*)(Draft&, int thread);
using InstructionText = std::string (*)(const Program&, const Thread&, const Instruction&);

void parse_assembly_threads(Draft& draft, ParseInstruction parse_instruction);
Operand label_operand(Thread& thread, const Token& name);
// Ties every access to its location, and settles the types. Refuses what would need pointers as values.
void resolve_addresses(Draft& draft);

std::string print_assembly_threads(const Program& program, InstructionText text_of);
std::string assembly_line_text(const Program& program, const Thread& thread, int line, InstructionText text_of);

template <ParseInstruction parse_instruction, InstructionText text_of>
constexpr Grammar assembly_grammar(decltype(Grammar::register_named) register_named, bool sorts_by_number = false) {
  return {register_named, [](Draft& draft) { parse_assembly_threads(draft, parse_instruction); },
          [](const Program& program) { return print_assembly_threads(program, text_of); },
          [](const Program& program, const Thread& thread, int line) {
            return assembly_line_text(program, thread, line, text_of);
          },
          sorts_by_number};
}

}  // namespace fenceline
