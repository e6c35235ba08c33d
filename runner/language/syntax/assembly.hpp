// The table of columns that every assembly dialect shares. A dialect brings the single instruction.
#pragma once

#include "language/syntax/draft.hpp"

namespace fenceline::language {

using ParseInstruction = Instruction (*)(Draft&, int thread);
using InstructionText = std::string (*)(const Test&, const Thread&, const Instruction&);

void parse_assembly_threads(Draft& draft, ParseInstruction parse_instruction);
// A label's name, a numbered one such as 1b, or an offset such as .+8 where every instruction has four bytes.
Operand parse_branch_target(Draft& draft, int thread);
// For a return, which leaves the thread.
Operand end_label(Thread& thread);

// Ties every access to the locations that it may reach, and settles the types.
void resolve_addresses(Draft& draft);

std::string print_assembly_threads(const Test& test, InstructionText text_of);
std::string assembly_line_text(const Test& test, const Thread& thread, int line, InstructionText text_of);

template <ParseInstruction parse_instruction, InstructionText text_of>
constexpr Grammar assembly_grammar(decltype(Grammar::register_named) register_named, bool sorts_by_number = false,
                                   bool has_narrow_addresses = false) {
  return {
      register_named,
      [](Draft& draft) { parse_assembly_threads(draft, parse_instruction); },
      [](const Test& test) { return print_assembly_threads(test, text_of); },
      [](const Test& test, const Thread& thread, int line) { return assembly_line_text(test, thread, line, text_of); },
      sorts_by_number,
      has_narrow_addresses};
}

}  // namespace fenceline::language
