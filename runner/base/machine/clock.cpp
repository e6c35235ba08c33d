#include "base/machine/clock.hpp"

#include <algorithm>
#include <array>
#include <chrono>

namespace fenceline::inline base {

namespace {

using Clock = std::chrono::steady_clock;
using Reader = std::function<std::uint64_t()>;

// From one change of the reading to another, so that a coarse clock is timed as well as a fine one. The median, since
// the scheduler may pause us between the two clocks.
double measure_rate(const Reader& read) {
  constexpr std::chrono::microseconds window{100};
  const auto next_reading = [&] {
    const std::uint64_t before = read();
    std::uint64_t now = read();
    while (now == before) now = read();
    return std::pair(now, Clock::now());
  };
  std::array<double, 5> rates{};
  for (double& rate : rates) {
    const auto [first, start] = next_reading();
    while (Clock::now() < start + window) {
    }
    const auto [last, end] = next_reading();
    rate = static_cast<double>(last - first) / std::chrono::duration<double>(end - start).count();
  }
  std::ranges::sort(rates);
  return rates[rates.size() / 2];
}

// The median of a few leaps, since the scheduler may pause us in one.
std::uint64_t measure_leap(const Reader& read) {
  std::array<std::uint64_t, 5> leaps{};
  bool stands_still = false;
  std::uint64_t before = read();
  for (std::size_t seen = 0; seen < leaps.size();) {
    const std::uint64_t now = read();
    stands_still |= now == before;
    if (now != before) leaps[seen++] = now - before;
    before = now;
  }
  std::ranges::sort(leaps);
  return stands_still ? leaps[leaps.size() / 2] : 1;
}

// The quickest of a few rounds is the one that nothing interrupted.
double measure_steps_per_ns() {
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

ClockFacts measure_clock(const Reader& read) {
  return {measure_rate(read), measure_leap(read), measure_steps_per_ns()};
}

}  // namespace fenceline::inline base
