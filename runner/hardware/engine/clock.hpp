// How finely a thread can time its start.
#pragma once

#include <cstdint>

namespace fenceline::hardware {

struct ClockFacts {
  double ticks_per_second = 1e9;
  // How far the clock moves at once, where that takes longer than reading it. Apple's counts nanoseconds, in leaps of
  // 17 to 42.
  std::uint64_t leap = 1;
  double steps_per_ns = 3;  // of a loop on a register
};

// Of this processor's clock, as it looks with only the mask's bits.
ClockFacts measure_clock(std::uint64_t mask);

}  // namespace fenceline::hardware
