// What C's accesses and fences become on each architecture, by its own documents: the usual mapping of C++11 to x86,
// Arm's atomics ABI with the instructions of Armv8.1, and table A.6 of the RISC-V manual. A compiler may differ.
#pragma once

#include <array>

#include "base/support/text.hpp"
#include "language/ir/statement.hpp"

namespace fenceline::language {

enum class Architecture : std::uint8_t { x86_64, aarch64, riscv64 };
constexpr std::array<std::string_view, 3> architecture_names{"x86_64", "aarch64", "riscv64"};

// Mnemonics in their order, for an access of 32 bits.
Strings standard_instructions(Architecture architecture, const Expr& access);
// None for a fence that the processor needs no instruction for.
Strings standard_instructions(Architecture architecture, const Statement& fence);

}  // namespace fenceline::language
