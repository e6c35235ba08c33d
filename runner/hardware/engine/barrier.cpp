#include "hardware/engine/barrier.hpp"

#include <algorithm>
#include <chrono>
#include <thread>

#include "base/machine/sanitizer.hpp"

namespace fenceline::hardware {
namespace {

// The shortest sleep that is sure to give the CPU away.
constexpr std::chrono::microseconds nap{20};
// An ordinary meeting is over sooner, and so never pays for reading the clock.
constexpr unsigned spins_between_looks = 64;

}  // namespace

std::uint64_t Barrier::meet(int worker, CpuUse use, std::uint64_t stamp) {
  Slot& own = slots_[worker];
  const std::uint64_t meeting = own.meetings.load(std::memory_order_relaxed) + 1;
  own.stamps[meeting % 2] = stamp;
  // Two addresses in turn, so that one who hurries on to the next meeting does not seem to come before this one.
  void* const token = &tokens_[meeting % 2];
  tell_sanitizer_of_release(token);
  own.meetings.store(meeting, std::memory_order_release);
  std::uint64_t first_look = 0;
  Wait way = way_to_wait(use, 0);
  for (int other = 0; other < workers_; ++other) {
    for (unsigned spins = 1; slots_[other].meetings.load(std::memory_order_acquire) < meeting; ++spins) {
      way == Wait::yield ? std::this_thread::yield() : spin_hint();
      if (spins % spins_between_looks != 0) continue;
      if (cancelled_) throw Cancelled{};
      if (first_look == 0) first_look = read_clock();
      way = way_to_wait(use, static_cast<double>(read_clock() - first_look) / ticks_per_second_);
      if (way == Wait::nap) std::this_thread::sleep_for(nap);
    }
    stamp = std::max(stamp, slots_[other].stamps[meeting % 2]);
  }
  tell_sanitizer_of_acquire(token);
  return stamp;
}

}  // namespace fenceline::hardware
