// How finely a thread can time its start.
#pragma once

#include <cstdint>
#include <functional>

#include "base/machine/processor.hpp"

namespace fenceline::inline base {

struct ClockFacts {
  double ticks_per_second = 1e9;
  // How far the clock moves at once, where that takes longer than reading it. Apple's counts nanoseconds, in leaps of
  // 17 to 42.
  std::uint64_t leap = 1;
  double steps_per_ns = 3;  // of a loop on a register
};

// It takes under a millisecond. Keep no result across a fork: macOS sets the clock's rate for each process.
ClockFacts measure_clock(const std::function<std::uint64_t()>& read = read_clock);

}  // namespace fenceline::inline base
