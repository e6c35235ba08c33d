// Seeded tests of two or three threads, with dependencies, fences, exclusives, locks and RCU. They keep to what herd7
// reads too.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>

namespace fenceline {

constexpr std::array<std::string_view, 5> generated_dialects{"C", "Linux", "X86", "AArch64", "RISCV"};

// The same text for the same seed, on every system.
std::string generated_test(std::string_view dialect, unsigned seed);
// One thread waits in a loop that may undo a dependency, take a reservation or leave a critical section. With `rounds`,
// the same test has that many rounds written out, and no loop.
std::string waiting_test(std::string_view dialect, unsigned seed, std::optional<int> rounds = std::nullopt);

}  // namespace fenceline
