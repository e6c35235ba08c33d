// What a thread's code costs while the other threads use the same variables.
#include <algorithm>
#include <chrono>
#include <thread>

#include "base/support/lookup.hpp"
#include "hardware/engine/engine.hpp"

namespace fenceline::hardware {
namespace {
namespace shared_cost {

using Clock = std::chrono::steady_clock;

// The median window is one in which no thread was interrupted.
constexpr int windows = 7;
constexpr std::chrono::microseconds window_length{800};
// They hide the time of reading the clock.
constexpr unsigned rounds_at_once = 512;
// No lock makes a thread wait this long.
constexpr std::chrono::milliseconds longest_wait{30};

// What the threads of one measurement share.
struct Circuit {
  int threads = 0;
  std::atomic<int> ready{0};
  std::atomic<int> timed{0};
  std::atomic<bool> is_stuck{false};

  bool is_over() const { return timed == threads || is_stuck; }
};

struct Runner {
  Circuit& circuit;
  Clock::time_point last_progress = Clock::now();
};

bool gives_up(void* waiter, unsigned /*instance*/, unsigned long long /*signature*/) {
  const Runner& runner = *static_cast<Runner*>(waiter);
  if (!runner.circuit.is_over() && Clock::now() - runner.last_progress > longest_wait) runner.circuit.is_stuck = true;
  return runner.circuit.is_over();
}

double median_round_ns(abi::ThreadBody body, abi::Frame frame, Circuit& circuit) {
  for (++circuit.ready; circuit.ready < circuit.threads;) std::this_thread::yield();
  Runner runner{circuit};
  frame.waiter = &runner;
  frame.wait = gives_up;
  std::vector<double> times;
  // A thread that has its own times goes on, so that the others still have somebody to share with.
  while (!circuit.is_over()) {
    const Clock::time_point start = runner.last_progress;
    double rounds = 0;
    while (runner.last_progress - start < window_length) {
      body(&frame, 0, rounds_at_once);
      runner.last_progress = Clock::now();
      rounds += rounds_at_once;
    }
    if (count_of(times) == windows) continue;
    times.push_back(std::chrono::duration<double, std::nano>(runner.last_progress - start).count() / rounds);
    if (count_of(times) == windows) ++circuit.timed;
  }
  std::ranges::sort(times);
  return times.empty() ? 0 : times[times.size() / 2];
}

}  // namespace shared_cost
}  // namespace

std::optional<double> measure_shared_cost(const Kernel& kernel, const Topology& topology, const Team& team) {
  const Arena arena(kernel);
  const Setting packed{.batch = shared_cost::rounds_at_once, .burst = shared_cost::rounds_at_once};
  Layout layout = lay_out(kernel, packed);
  shared_cost::Circuit circuit{count_of(kernel.threads)};
  for (int thread = 0; thread < circuit.threads; ++thread) arena.reset(thread, packed, layout);
  layout.instance_gap = 0;

  std::vector<double> times(circuit.threads);
  std::vector<std::thread> threads;
  threads.reserve(times.size());
  for (int thread = 0; thread < circuit.threads; ++thread)
    threads.emplace_back([&, thread] {
      bind_this_thread(topology, team[thread]);
      times[thread] = shared_cost::median_round_ns(kernel.threads[thread], arena.frame_for(thread, layout), circuit);
    });
  double total = 0;
  for (int thread = 0; thread < circuit.threads; ++thread) {
    threads[thread].join();
    total += times[thread];
  }
  return circuit.is_stuck ? std::nullopt : std::optional(total / circuit.threads);
}

}  // namespace fenceline::hardware
