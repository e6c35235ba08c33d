// How a thread waits for another, which may or may not be running.
#pragma once

#include <cstdint>

namespace fenceline::hardware {

// An unbound thread mostly has a core to itself, but the scheduler may put two on one.
enum class CpuUse : std::uint8_t { own, unbound, shared };

enum class Wait : std::uint8_t { spin, yield, nap };

// Between threads that both run, a wait is shorter than a batch, and mostly far shorter. To yield sooner would cost a
// system call for nothing, and on Darwin it drops the thread to the lowest priority if any other wants the core.
constexpr double longest_wait_for_a_running_thread_seconds = 100e-6;
// By then the other thread has lost its CPU. Sleeping, unlike yielding, earns a prompt return.
constexpr double longest_spin_seconds = 500e-6;

constexpr Wait way_to_wait(CpuUse use, double seconds_waited) {
  if (seconds_waited > longest_spin_seconds) return Wait::nap;
  const bool may_be_in_the_way =
      use == CpuUse::shared || (use == CpuUse::unbound && seconds_waited > longest_wait_for_a_running_thread_seconds);
  return may_be_in_the_way ? Wait::yield : Wait::spin;
}

}  // namespace fenceline::hardware
