// Small random tests for the property tests. Every access is atomic, so none has a data race.
#pragma once

#include <string>

namespace fenceline {

// The usual number of seeds, times the variable ORACLE_SCALE if that is set.
unsigned seeds_for_oracle(unsigned usual);

std::string random_c_test(unsigned seed);
// With loops and branches. The padded one has a private statement before each of its own.
std::string random_looping_test(unsigned seed, bool padded = false);
std::string random_x86_test(unsigned seed);
// With streaming stores, and the instructions that order them.
std::string random_streaming_test(unsigned seed);
std::string random_aarch64_test(unsigned seed);
std::string random_riscv_test(unsigned seed);

}  // namespace fenceline
