// The parts of the two x86 dialects: X86 files have Intel's spelling, and X86_64 files AT&T's.
#pragma once

#include "language/ir/operations.hpp"
#include "language/syntax/draft.hpp"

namespace fenceline::language::x86 {

std::optional<RegisterName> intel_register(std::string_view spelling);
std::optional<RegisterName> att_register(std::string_view spelling);
Instruction parse_intel_instruction(Draft& draft, int thread);
Instruction parse_att_instruction(Draft& draft, int thread);

std::string intel_text(const Test& test, const Thread& thread, const Instruction& instruction);
std::string att_text(const Test& test, const Thread& thread, const Instruction& instruction);
std::string emit_x86(const Test& test, const Thread& thread);

FlatThread lower_x86(const Test& test, int thread, Mapping mapping);

}  // namespace fenceline::language::x86
