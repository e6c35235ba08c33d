// The parts of the AArch64 dialect. Its tags are those of Arm's own model: Q, amo, NoRet, ISB, DMB.SY, DSB.LD and so
// on.
#pragma once

#include "program/operations.hpp"
#include "syntax/draft.hpp"

namespace fenceline {

std::optional<RegisterName> aarch64_register(std::string_view spelling);
Instruction parse_aarch64_instruction(Draft& draft, int thread);

std::string aarch64_text(const Program& program, const Thread& thread, const Instruction& instruction);
std::string emit_aarch64(const Program& program, const Thread& thread);

FlatThread lower_aarch64(const Program& program, int thread, Mapping mapping);

}  // namespace fenceline
