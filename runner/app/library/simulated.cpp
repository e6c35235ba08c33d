// fenceline::run for the target fenceline::simulated.
#include <pthread.h>

#include <mutex>

#include "app/library/options.hpp"
#include "base/support/errors.hpp"
#include "report/library_text.hpp"
#include "report/report.hpp"
#include "simulator/runtime/explore.hpp"
#include "simulator/runtime/hook.hpp"
#include "simulator/runtime/locate.hpp"

namespace fenceline::detail {
namespace {

using namespace simulator;

constexpr std::uint64_t default_executions = 50'000;
constexpr double default_seconds = 2;
constexpr std::size_t most_outcomes = 100'000;

// One execution: build the state, run the threads, observe.
struct Trial {
  struct Start {
    Trial* trial = nullptr;
    Pass pass = nullptr;
    pthread_t handle{};
  };

  Trial(const ErasedTest& erased, const Options& given)
      : test(erased), options(given), small(test.values), outcome(test.values), storage(test.size + test.alignment) {
    state = bytes_at((address_of(storage.data()) + test.alignment - 1) / test.alignment * test.alignment);
    for (const Pass pass : test.threads) starts.push_back({this, pass});
  }

  template <class Call>
  void catching(Call call) {
    try {
      return call();
    } catch (...) {
      // pthread_exit unwinds with something that is no C++ exception, and must not be stopped.
      if (!std::current_exception()) throw;
      thrown = std::current_exception();
    }
    enter([](Execution& execution) { execution.end(); });
  }

  static void* run_thread(void* argument) {
    const Start& start = *static_cast<Start*>(argument);
    Trial& trial = *start.trial;
    trial.catching([&] { start.pass(trial.test.callables.get(), trial.state, 0, 1); });
    return nullptr;
  }

  static void* run_all(void* argument) {
    Trial& trial = *static_cast<Trial*>(argument);
    const ErasedTest& test = trial.test;
    trial.catching([&] {
      test.construct(test.callables.get(), trial.state, 0, 1);
      for (Start& start : trial.starts) pthread_create(&start.handle, nullptr, run_thread, &start);
      for (const Start& start : trial.starts) pthread_join(start.handle, nullptr);
      test.observe(test.callables.get(), trial.state, 0, 1, {trial.small.data(), trial.outcome.data(), 1});
      for (std::size_t i = 0; i < test.values; ++i)
        if (trial.small[i] != Columns::see_wide) trial.outcome[i] = trial.small[i];
      trial.is_observed = true;
      if (is_forbidden(trial.options, trial.outcome))
        enter([](Execution& execution) { execution.end(record::Failure::assertion); });
    });
    enter([](Execution& execution) { execution.end(); });
    return nullptr;
  }

  const ErasedTest& test;
  const Options& options;
  std::vector<unsigned char> small;
  Values outcome;
  std::vector<char> storage;
  char* state = nullptr;
  std::vector<Start> starts;
  bool is_observed = false;
  std::exception_ptr thrown;
};

std::string trace_text(Explorer& explorer, Trial& trial, const Plan& plan, const Ending& ending) {
  const bool is_outcome = trial.is_observed;
  Trace trace;
  Report report;
  locate(explorer.shrink_and_trace(plan, ending, trace).value_or(ending), trace, {1, trial.state, trial.test.size},
         report);
  if (is_outcome) {
    report.finding.kind = record::Finding::Kind::simulated_outcome;
    report.finding.outcome = values_text(trial.outcome);
  }
  return "\n" + report::explanation_text(report::narrate(report.finding), {});
}

std::string counts_text(const Histogram& histogram, const Options& options) {
  record::RunRecord run{.forbidden_outcome = forbidden_words(options), .iterations = histogram.iterations};
  for (const auto& [values, count] : histogram.counts)
    run.outcomes.push_back({values_text(values), count, is_forbidden(options, values)});
  return report::simulated_counts_text(run, options.seed);
}

}  // namespace

Histogram run_test(const ErasedTest& test, const Options& options, Traits /*traits*/) {
  static std::mutex one_at_a_time;
  if (simulated) throw BadInput("fenceline: one simulation cannot run inside another");
  const std::lock_guard lock(one_at_a_time);
  check_options(test, options);
  const bool has_budget = options.iterations > 0 || options.time.count() > 0;
  const std::uint64_t executions = has_budget ? options.iterations : default_executions;
  const double seconds = has_budget ? options.time.count() : default_seconds;

  Trial trial(test, options);
  Explorer explorer({Trial::run_all, &trial}, options.timeout.count());
  Histogram histogram = histogram_for(options);
  histogram.simulated = true;
  std::string traces;
  Plan plan;
  const auto start = std::chrono::steady_clock::now();
  for (std::uint64_t number = 0;
       (executions == 0 || histogram.iterations < executions) && (seconds <= 0 || histogram.seconds < seconds);
       ++number) {
    plan.seed = seed_of(options.seed, number);
    trial.is_observed = false;
    const Ending ending = explorer.run(plan);
    histogram.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    if (trial.thrown) std::rethrow_exception(trial.thrown);
    if (ending.cause == Cause::own_bug) throw std::logic_error(std::string(ending.claim.begin(), ending.claim.end()));
    if (ending.cause == Cause::assumption_fails && number + 1 - histogram.iterations < default_executions) continue;
    if (!ending.failure && !trial.is_observed) throw Timeout("fenceline: " + report::cause_words(ending.cause));
    if (ending.failure == record::Failure::deadlock)
      throw Timeout("fenceline:" + trace_text(explorer, trial, plan, ending));
    if (trial.is_observed) {
      ++histogram.iterations;
      ++histogram.counts[trial.outcome];
      if (histogram.counts.size() > most_outcomes)
        throw OverLimit("it has more than the limit of 100,000 different outcomes");
      if (ending.failure && histogram.forbidden_count++ == 0) traces += trace_text(explorer, trial, plan, ending);
    } else {
      if (histogram.failure.empty())
        histogram.failure = record::failure_names.at(static_cast<std::size_t>(*ending.failure));
      traces += trace_text(explorer, trial, plan, ending);
      // After a race the outcomes are still worth counting; after anything else the program's memory is suspect.
      if (ending.failure != record::Failure::data_race || std::exchange(plan.ignores_races, true)) break;
    }
    if (ending.failure && options.stop_at_first) break;
  }
  histogram.overlapped = histogram.iterations;
  histogram.text = counts_text(histogram, options) + traces;
  return histogram;
}

}  // namespace fenceline::detail
