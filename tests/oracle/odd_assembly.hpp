// Seeded assembly tests that no person would write: flags that are read before they are set or across a fence, jumps
// over and into any instruction, every annotation, registers with no initial value, and numbers at the edges.
#pragma once

#include <array>
#include <string>
#include <string_view>

namespace fenceline {

constexpr std::array<std::string_view, 3> odd_dialects{"X86_64", "AArch64", "RISCV"};

// One test in four is crowded: it has more registers and locations than an asm statement can take. A few are tests
// that fenceline must refuse to read or to run.
std::string odd_assembly_test(std::string_view dialect, unsigned seed);

}  // namespace fenceline
