// Seeded tests of two or three threads, with dependencies, fences, exclusives, locks and RCU. They keep to what herd7
// reads too.
#pragma once

#include <array>
#include <string>
#include <string_view>

namespace fenceline {

constexpr std::array<std::string_view, 5> generated_dialects{"C", "Linux", "X86", "AArch64", "RISCV"};

// The same text for the same seed, on every system.
std::string generated_test(std::string_view dialect, unsigned seed);

}  // namespace fenceline
