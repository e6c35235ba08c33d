#include "base/machine/processor.hpp"

#include <algorithm>
#include <array>
#include <chrono>

namespace fenceline::inline base {
namespace {

#if defined(__aarch64__)
double find_clock_rate() {
  std::uint64_t hertz = 0;
  asm volatile("mrs %0, cntfrq_el0" : "=r"(hertz));
  return static_cast<double>(hertz);
}
#else
// The median, since the scheduler may pause us between the two clocks.
double find_clock_rate() {
  using Clock = std::chrono::steady_clock;
  std::array<double, 5> rates{};
  for (double& rate : rates) {
    const Clock::time_point start = Clock::now();
    const std::uint64_t first = read_clock();
    std::chrono::duration<double> spent{};
    while (spent.count() < 100e-6) spent = Clock::now() - start;
    rate = static_cast<double>(read_clock() - first) / spent.count();
  }
  std::sort(rates.begin(), rates.end());
  return rates[rates.size() / 2];
}
#endif

}  // namespace

double clock_ticks_per_second() {
  static const double rate = find_clock_rate();
  return rate;
}

}  // namespace fenceline::inline base
