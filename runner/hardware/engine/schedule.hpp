// When one thread's bursts are due, and which instances each one runs.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>

#include "base/machine/clock.hpp"
#include "hardware/engine/batch_report.hpp"
#include "hardware/engine/setting.hpp"

namespace fenceline::hardware {

inline unsigned burst_count(const Setting& setting, const Layout& layout) {
  return (layout.instances + setting.burst - 1) / setting.burst;
}

// Read between bursts that may last 40 ns, so it is all whole numbers and has no division.
class Schedule {
 public:
  Schedule(const Setting& setting, unsigned bursts, int thread, const ClockFacts& clock) : leap_(clock.leap) {
    // A leap of 2 ns is short beside the window of any reordering.
    constexpr double longest_fine_leap_ns = 2;
    const double units_per_ns = clock.ticks_per_second * 1e-9 * units_per_tick;
    const bool is_swept = thread == setting.swept_thread;
    const double period_ns = setting.barrier_start ? 0 : setting.period;
    first_ = static_cast<std::uint64_t>((setting.paces[thread].offset + (is_swept ? 0 : setting.sweep / 2.0)) *
                                        units_per_ns);
    step_ = static_cast<std::uint64_t>((period_ns + (is_swept ? 1.0 * setting.sweep / bursts : 0)) * units_per_ns);
    // A fine clock needs no steps, and their varying number would cost a mispredicted branch.
    const double tick_ns = 1e9 / clock.ticks_per_second;
    if (static_cast<double>(leap_) * tick_ns > longest_fine_leap_ns)
      steps_per_tick_ = static_cast<std::uint64_t>(clock.steps_per_ns * tick_ns * parts_of_a_step);
    if (setting.scattered) block_mask_ = std::bit_floor(std::max(1U, bursts / stretches)) - 1;
    whole_blocks_end_ = bursts & ~block_mask_;
  }

  // From the start of the batch, or from the burst's own barrier.
  std::uint64_t ticks_until(unsigned burst) const { return due(burst) / units_per_tick; }
  // A thread watches the clock until its last leap before the deadline, and counts off the rest in steps.
  bool has_time_to_wait(std::uint64_t now, std::uint64_t deadline) const { return now + leap_ <= deadline; }
  int steps_left(unsigned burst, std::uint64_t now, std::uint64_t deadline) const {
    if (steps_per_tick_ == 0 || now > deadline) return 0;
    const std::uint64_t units = (deadline - now) * units_per_tick + due(burst) % units_per_tick;
    return static_cast<int>(units * steps_per_tick_ / (units_per_tick * parts_of_a_step));
  }

  // Triangular numbers visit all of a power of two, with no constant stride. A block is at most a stretch long, so the
  // tally still knows where in the sweep an instance ran.
  unsigned place_of(unsigned burst) const {
    const unsigned within = burst < whole_blocks_end_ ? burst & block_mask_ : 0;
    return burst - within + ((within * (within + 1) / 2 * scatter_factor) & block_mask_);
  }

 private:
  // Any odd number keeps the order a permutation. This one puts even the first few bursts far apart.
  static constexpr unsigned scatter_factor = 13;
  // Fixed point, fine enough for a sweep of a few nanoseconds over thousands of bursts.
  static constexpr std::uint64_t units_per_tick = 1 << 16;
  static constexpr std::uint64_t parts_of_a_step = 256;

  std::uint64_t due(unsigned burst) const { return first_ + burst * step_; }

  std::uint64_t leap_;
  std::uint64_t first_ = 0;
  std::uint64_t step_ = 0;
  std::uint64_t steps_per_tick_ = 0;
  unsigned block_mask_ = 0;
  unsigned whole_blocks_end_ = 0;
};

}  // namespace fenceline::hardware
