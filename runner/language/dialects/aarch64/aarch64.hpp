// The parts of the AArch64 dialect. Its tags are those of Arm's own model: Q, amo, NoRet, ISB, DMB.SY,
// DSB.LD and so on.
#pragma once

#include "language/ir/operations.hpp"
#include "language/syntax/draft.hpp"

namespace fenceline::language::aarch64 {

std::optional<RegisterName> aarch64_register(std::string_view spelling);
Instruction parse_aarch64_instruction(Draft& draft, int thread);

std::string aarch64_text(const Test& test, const Thread& thread, const Instruction& instruction);
bool aarch64_holds_number(const Instruction& instruction);
std::string_view why_aarch64_cannot_encode(const Instruction& instruction);
std::string emit_aarch64(const Test& test, const Thread& thread);

FlatThread lower_aarch64(const Test& test, int thread, Mapping mapping);

}  // namespace fenceline::language::aarch64
