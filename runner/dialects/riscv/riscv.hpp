// The parts of the RISC-V dialect, for RV64IA. Its tags are AMO, X for LR and SC, RCpc for an annotated load or store,
// and Fence.r.w and its kin for each pair of accesses that a fence orders.
#pragma once

#include "program/operations.hpp"
#include "syntax/assembly.hpp"

namespace fenceline {

std::optional<RegisterName> riscv_register(std::string_view spelling);
Instruction parse_riscv_instruction(Draft& draft, int thread);
std::string riscv_text(const Program& program, const Thread& thread, const Instruction& instruction);
std::string emit_riscv(const Program& program, const Thread& thread);
FlatThread lower_riscv(const Program& program, int thread, Mapping mapping);

}  // namespace fenceline
