#include "language/dialects/x86/x86.hpp"

#include "language/syntax/assembly.hpp"

namespace fenceline::language::x86 {
namespace {

constexpr Grammar intel = assembly_grammar<parse_intel_instruction, intel_text>(intel_register, false, true);
constexpr Grammar att = assembly_grammar<parse_att_instruction, att_text>(att_register);

}  // namespace

extern const Dialect x86_dialect{"X86", "X86", "x86_64", "tso", "tso", &intel, lower_x86, emit_x86};
extern const Dialect x86_64_dialect{"X86_64", "X86_64", "x86_64", "tso", "tso", &att, lower_x86, emit_x86};

}  // namespace fenceline::language::x86
