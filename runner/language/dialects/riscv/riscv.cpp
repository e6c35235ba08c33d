#include "language/dialects/riscv/riscv.hpp"

namespace fenceline::language::riscv {
namespace {

constexpr Grammar grammar = assembly_grammar<parse_riscv_instruction, riscv_text>(riscv_register, true);

}  // namespace

extern const Dialect riscv_dialect{"RISCV", "RISCV", "riscv64", "rvwmo", "rvwmo", &grammar, lower_riscv, emit_riscv};

}  // namespace fenceline::language::riscv
