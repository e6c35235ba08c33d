#include "language/dialects/aarch64/aarch64.hpp"

#include "language/syntax/assembly.hpp"

namespace fenceline::language::aarch64 {
namespace {

constexpr Grammar grammar = assembly_grammar<parse_aarch64_instruction, aarch64_text>(aarch64_register, true);

}  // namespace

extern const Dialect aarch64_dialect{"AArch64", "AArch64", "aarch64",     "armv8",
                                     "armv8",   &grammar,  lower_aarch64, emit_aarch64};

}  // namespace fenceline::language::aarch64
