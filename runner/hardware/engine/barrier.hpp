// Where the workers of a team meet between the phases of a batch.
#pragma once

#include <array>
#include <atomic>

#include "base/machine/processor.hpp"
#include "hardware/engine/kernel.hpp"
#include "hardware/engine/patience.hpp"

namespace fenceline::hardware {

// Thrown out of a barrier once the run is cancelled, since someone may never arrive.
struct Cancelled {};

class Barrier {
 public:
  Barrier(int workers, double ticks_per_second) : workers_(workers), ticks_per_second_(ticks_per_second) {}

  // Gives the largest stamp that anyone brought.
  std::uint64_t meet(int worker, CpuUse use, std::uint64_t stamp = 0);
  void cancel() { cancelled_ = true; }

 private:
  // A worker can be one meeting ahead of another, so stamps alternate.
  struct alignas(line_pair_size) Slot {
    std::atomic<std::uint64_t> meetings{0};
    std::array<std::uint64_t, 2> stamps{};
  };

  std::array<Slot, max_threads> slots_;
  std::array<std::uint64_t, 2> tokens_{};
  int workers_;
  double ticks_per_second_;
  std::atomic<bool> cancelled_{false};
};

}  // namespace fenceline::hardware
