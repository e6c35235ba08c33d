// The parts of the RISC-V dialect, for RV64IA. Its tags are AMO, X for LR and SC, RCpc for an annotated load or store,
// and Fence.r.w and its kin for each pair of accesses that a fence orders.
#pragma once

#include "language/ir/operations.hpp"
#include "language/syntax/assembly.hpp"

namespace fenceline::language::riscv {

std::optional<RegisterName> riscv_register(std::string_view spelling);
Instruction parse_riscv_instruction(Draft& draft, int thread);
std::string riscv_text(const Test& test, const Thread& thread, const Instruction& instruction);
std::string emit_riscv(const Test& test, const Thread& thread);
FlatThread lower_riscv(const Test& test, int thread, Mapping mapping);

}  // namespace fenceline::language::riscv
