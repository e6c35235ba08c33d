// Seeded tests of two or three threads, with dependencies, fences, exclusives, locks and RCU. They keep to what herd7
// reads too.
#pragma once

#include <array>
#include <optional>
#include <random>
#include <string>
#include <string_view>
#include <vector>

namespace fenceline {

constexpr std::array<std::string_view, 5> generated_dialects{"C", "Linux", "X86", "AArch64", "RISCV"};

// Of the words in each <a,b>, one is picked. The brackets may nest.
std::string with_choices_made(std::string text, std::mt19937& random, char separator = ',');
// The table of an assembly test, from each thread's instructions with semicolons between them.
std::string assembly_columns(const std::vector<std::string>& threads);

// The same text for the same seed, on every system.
std::string generated_test(std::string_view dialect, unsigned seed);
// One thread waits in a loop that may undo a dependency, take a reservation or leave a critical section. With `rounds`,
// the same test has that many rounds written out, and no loop.
std::string waiting_test(std::string_view dialect, unsigned seed, std::optional<int> rounds = std::nullopt);

}  // namespace fenceline
