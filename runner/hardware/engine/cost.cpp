// What one execution costs when nothing contends with it.
#include <algorithm>
#include <chrono>
#include <utility>

#include "base/support/lookup.hpp"
#include "hardware/engine/engine.hpp"

namespace fenceline::hardware {

std::optional<double> measure_cost(const Kernel& kernel) {
  using Clock = std::chrono::steady_clock;
  // Enough rounds that one of them is not interrupted, within a tenth of a default run.
  constexpr int rounds = 12;
  constexpr double time_limit_ns = 10e6;
  // They fit the first-level cache, and hide the time of reading the clock.
  constexpr int instances = 1024;
  const Arena arena(kernel);
  const Setting packed{.batch = instances, .burst = instances};
  Layout layout = lay_out(kernel, packed);
  const unsigned most_instances = std::exchange(layout.instances, 1);

  // Alone, a thread that goes round a loop this often is waiting for another, or is no litmus test.
  bool waited = false;
  std::optional<double> best;
  double total_ns = 0;
  for (int round = 0; round < rounds && total_ns < time_limit_ns; ++round) {
    for (int thread = 0; thread < count_of(kernel.threads); ++thread) arena.reset(thread, packed, layout);
    const Clock::time_point start = Clock::now();
    for (int thread = 0; thread < count_of(kernel.threads); ++thread) {
      abi::Frame frame = arena.frame_for(thread, layout);
      frame.waiter = &waited;
      frame.wait = [](void* flag, unsigned, unsigned long long) { return *static_cast<bool*>(flag) = true; };
      kernel.threads[thread](&frame, 0, layout.instances);
    }
    const double spent_ns = std::chrono::duration<double, std::nano>(Clock::now() - start).count();
    if (waited) return std::nullopt;
    // The least is the round that nothing interrupted.
    best = std::min(best.value_or(spent_ns), spent_ns / layout.instances);
    total_ns += round > 0 ? spent_ns : 0;
    layout.instances = most_instances;
  }
  return best;
}

}  // namespace fenceline::hardware
