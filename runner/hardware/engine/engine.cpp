// Starts the teams, and watches them from the caller's thread.
#include "hardware/engine/engine.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>
#include <utility>

#include "base/machine/scheduler.hpp"
#include "base/support/errors.hpp"
#include "base/support/lookup.hpp"
#include "base/support/text.hpp"
#include "hardware/engine/crew.hpp"

namespace fenceline::hardware {
namespace {

// Time is counted in these looks, not on a clock, so that a stopped process does not wake up to find itself hung.
constexpr std::chrono::milliseconds look_interval{25};
constexpr double look_seconds = std::chrono::duration<double>(look_interval).count();
// A worker that can still return does so within its batch, which is far shorter.
constexpr double grace_after_error_seconds = 0.25;

// Enough iterations for a zero to be worth reporting, and enough time for the tuner to settle. The limit keeps a grid
// of slow variants within a minute.
constexpr std::uint64_t default_iterations = 2'000'000;
constexpr double default_seconds = 0.1;
constexpr double default_time_limit = 2;

// Shared with the workers, because a hung one outlives the call.
struct Run {
  Run(Kernel kernel_to_run, Topology machine, const RunControl& control)
      : kernel(std::move(kernel_to_run)), topology(std::move(machine)), ledger(control.budget, control.interrupted) {}

  Kernel kernel;
  Topology topology;
  Ledger ledger;
  std::deque<Crew> crews;

  std::mutex mutex;
  std::condition_variable changed;
  int unready = 0;  // workers that have yet to take their CPU
  int working = 0;
  std::exception_ptr error;

  void fail(const std::exception_ptr& thrown) {
    const std::lock_guard lock(mutex);
    if (!error) error = thrown;
    ledger.close();
    for (Crew& crew : crews) crew.cancel();
    changed.notify_all();
  }

  void count_ready() {
    const std::lock_guard lock(mutex);
    if (--unready > 0) return;
    ledger.start();
    changed.notify_all();
  }

  void wait_until_all_are_ready() {
    std::unique_lock lock(mutex);
    changed.wait(lock, [&] { return unready == 0 || error; });
    if (unready > 0) throw Cancelled{};
  }
};

void work(const std::shared_ptr<Run>& run, Crew& crew, int worker) {
  try {
    crew.take_cpu(worker, run->topology);
    run->count_ready();
    run->wait_until_all_are_ready();
    crew.work(worker, run->topology);
  } catch (const Cancelled&) {
    // Whoever cancelled the run has given the reason.
  } catch (...) {
    run->fail(std::current_exception());
  }
  const std::lock_guard lock(run->mutex);
  --run->working;
  run->changed.notify_all();
}

HungThread hung(const Crew& crew, const RunControl& control) {
  Strings names;
  for (const int thread : crew.threads_inside()) names.push_back(fmt::format("P{}", thread));
  const std::string who = names.empty() ? ""
                                        : fmt::format(" {} {} still running or waiting.", join_in_words(names),
                                                      names.size() == 1 ? "was" : "were");
  return HungThread(fmt::format("a thread did not return within {:g} s: an endless loop, or a lost wake-up?{}",
                                control.hang_seconds, who));
}

// True if every worker has returned.
bool supervise(Run& run, const RunControl& control) {
  std::vector<std::uint64_t> batches(run.crews.size());
  std::vector<double> silence(run.crews.size());
  double since_error = 0;
  bool overdue = false;
  for (;;) {
    {
      std::unique_lock lock(run.mutex);
      if (run.changed.wait_for(lock, look_interval, [&] { return run.working == 0; })) return true;
      if (run.error) since_error += look_seconds;
      if (since_error > grace_after_error_seconds) return false;
      if (run.unready > 0) continue;
    }
    if (control.on_progress) control.on_progress(run.ledger.progress());
    for (std::size_t i = 0; i < run.crews.size(); ++i) {
      Crew& crew = run.crews[i];
      if (overdue) crew.hurry();
      const std::uint64_t done = crew.batches();
      silence[i] = crew.is_done() || done != std::exchange(batches[i], done) ? 0 : silence[i] + look_seconds;
      if (silence[i] > control.hang_seconds) run.fail(std::make_exception_ptr(hung(crew, control)));
    }
    overdue = run.ledger.is_over();
  }
}

int copies_worth_running(const Placement& placement, const RunControl& control) {
  const std::uint64_t enough = control.budget.iteration_limit.value_or(UINT64_MAX) / control.least_iterations_of_a_copy;
  return static_cast<int>(std::clamp<std::uint64_t>(enough, 1, placement.teams.size()));
}

}  // namespace

Budget default_budget() {
  return {.iterations = default_iterations, .seconds = default_seconds, .time_limit = default_time_limit};
}

Budget exact_iterations(std::uint64_t iterations) { return {.iterations = iterations, .iteration_limit = iterations}; }

Budget exact_time(double seconds) { return {.seconds = seconds, .time_limit = seconds}; }

EngineResult run_kernel(const Kernel& kernel, const Topology& topology, const Placement& placement,
                        const RunControl& control) {
  FENCELINE_ASSERT(!placement.teams.empty());
  const auto run = std::make_shared<Run>(kernel, topology, control);
  run->kernel.mechanisms = working_mechanisms();
  const ClockFacts clock =
      measure_clock([&] { return read_clock() >> control.dropped_clock_bits << control.dropped_clock_bits; });
  const int copies = copies_worth_running(placement, control);
  for (int copy = 0; copy < copies; ++copy)
    run->crews.emplace_back(run->kernel, placement.teams[copy], run->ledger, clock, control);
  run->unready = copies * count_of(kernel.threads);
  std::vector<std::thread> threads;
  bool all_returned = false;
  try {
    for (Crew& crew : run->crews) {
      for (int worker = 0; worker < count_of(kernel.threads); ++worker) {
        const std::lock_guard lock(run->mutex);
        threads.emplace_back(work, run, std::ref(crew), worker);
        ++run->working;
      }
    }
    all_returned = supervise(*run, control);
  } catch (...) {
    run->fail(std::current_exception());
  }
  for (std::thread& thread : threads) all_returned ? thread.join() : abandon_thread(thread);
  if (const std::lock_guard lock(run->mutex); run->error) std::rethrow_exception(run->error);

  EngineResult result;
  result.facts.copies = copies;
  result.facts.seconds = run->ledger.seconds();
  for (const Crew& crew : run->crews) crew.add_to(result);
  keep_most_fruitful(result.fruitful);
  FENCELINE_ASSERT(result.facts.iterations <= control.budget.iteration_limit.value_or(UINT64_MAX));
  return result;
}

}  // namespace fenceline::hardware
