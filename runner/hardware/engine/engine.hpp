// Kernel, placement and budget in; histogram out.
#pragma once

#include <atomic>
#include <optional>

#include "base/machine/placement.hpp"
#include "base/support/errors.hpp"
#include "hardware/engine/tally.hpp"
#include "hardware/engine/tuner.hpp"

namespace fenceline::hardware {

// A run goes on until it has had both the iterations and the seconds, but never past the limits.
struct Budget {
  std::uint64_t iterations = 0;
  double seconds = 0;
  bool until_seen = false;  // and until something forbidden or stuck turns up
  bool stops_when_seen = false;
  std::optional<std::uint64_t> iteration_limit;
  std::optional<double> time_limit;
};

// 2 million iterations and 0.1 s, within 2 s.
Budget default_budget();
Budget exact_iterations(std::uint64_t iterations);
Budget exact_time(double seconds);

struct Progress {
  std::uint64_t iterations = 0;
  std::uint64_t forbidden = 0;
  std::uint64_t stuck = 0;
  double fraction = 0;  // of the budget
};

struct RunControl {
  Budget budget;
  std::vector<Setting> inherited;  // what broke the unfenced twin
  const std::atomic<bool>* interrupted = nullptr;
  std::function<void(const Progress&)> on_progress;  // called on the caller's thread
  double hang_seconds = 3;                           // for one batch; a hundred times a slow one
  // A copy spends its first few million iterations on tuning. With a count to share, each must get more than that.
  std::uint64_t least_iterations_of_a_copy = 10'000'000;
  int dropped_clock_bits = 0;  // makes the clock coarser, as it is on other machines
};

struct RunFacts {
  std::uint64_t iterations = 0;
  std::uint64_t forbidden = 0;
  MarkCounts marked{};
  std::uint64_t overlapped = 0;  // iterations in bursts that all threads ran at the same time
  std::uint64_t under_inherited = 0;
  std::uint64_t paused_iterations = 0;
  std::uint64_t paused_forbidden = 0;
  double seconds = 0;
  int copies = 0;  // the first teams of the placement ran
  bool pinned = true;
  bool time_sliced = false;  // some threads had to share a CPU
  bool crowded = false;      // other programs took a good part of our CPUs
  bool clocks_disagree = false;
};

struct EngineResult {
  RunFacts facts;
  RawHistogram histogram;               // with the marked instances, it adds up to the iterations
  std::vector<SettingRecord> fruitful;  // the best few of each form, with most forbidden outcomes first
};

struct HungThread : OverLimit {
  using OverLimit::OverLimit;
};

// Rethrows what a thread throws. Throws HungThread, and leaves that thread behind, if one never returns.
EngineResult run_kernel(const Kernel& kernel, const Topology& topology, const Placement& placement,
                        const RunControl& control);

// Nanoseconds for one execution of all threads, one after another on one core. Empty if they need each other to finish.
std::optional<double> measure_cost(const Kernel& kernel);
// Nanoseconds for one round of one thread, while every thread goes round and round on the same variables. Empty if a
// thread gets stuck that way. The variables are never reset, so a kernel may also trap or hang.
std::optional<double> measure_shared_cost(const Kernel& kernel, const Topology& topology, const Team& team);

}  // namespace fenceline::hardware
