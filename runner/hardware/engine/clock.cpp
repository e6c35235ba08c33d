#include "hardware/engine/clock.hpp"

#include <algorithm>
#include <array>
#include <chrono>

#include "base/machine/processor.hpp"

namespace fenceline::hardware {

namespace {

// The median of a few leaps, since the scheduler may pause us in one.
std::uint64_t measure_leap(std::uint64_t mask) {
  std::array<std::uint64_t, 5> leaps{};
  bool stands_still = false;
  std::uint64_t before = read_clock() & mask;
  for (std::size_t seen = 0; seen < leaps.size();) {
    const std::uint64_t now = read_clock() & mask;
    stands_still |= now == before;
    if (now != before) leaps[seen++] = now - before;
    before = now;
  }
  std::ranges::sort(leaps);
  return stands_still ? leaps[leaps.size() / 2] : 1;
}

// The quickest of a few rounds is the one that nothing interrupted.
double measure_steps_per_ns() {
  using Clock = std::chrono::steady_clock;
  constexpr int rounds = 5;
  constexpr int steps = 50'000;
  double most = 0;
  for (int round = 0; round < rounds; ++round) {
    const Clock::time_point start = Clock::now();
    delay_steps(steps);
    most =
        std::max(most, steps / std::max(1.0, std::chrono::duration<double, std::nano>(Clock::now() - start).count()));
  }
  return most;
}

}  // namespace

ClockFacts measure_clock(std::uint64_t mask) {
  static const double steps_per_ns = measure_steps_per_ns();
  return {clock_ticks_per_second(), measure_leap(mask), steps_per_ns};
}

}  // namespace fenceline::hardware
