// fenceline::run for the target fenceline::simulated.
#include <pthread.h>

#include <mutex>

#include "app/library/options.hpp"
#include "base/support/errors.hpp"
#include "report/terminal/library_text.hpp"
#include "report/terminal/views.hpp"
#include "simulator/runtime/hook.hpp"
#include "simulator/runtime/locate.hpp"
#include "simulator/runtime/proof.hpp"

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
      if (simulated->is_proving()) enter([](Execution& execution) { execution.prepare_exit(); });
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

class LibrarySearch {
 public:
  LibrarySearch(const ErasedTest& test, const Options& options)
      : options_(options),
        trial_(test, options),
        explorer_({Trial::run_all, &trial_}, options.timeout.count()),
        histogram_(histogram_for(options)) {}

  Histogram run() {
    const bool has_budget = options_.iterations > 0 || options_.time.count() > 0;
    const std::uint64_t executions = has_budget ? options_.iterations : default_executions;
    double seconds = has_budget ? options_.time.count() : default_seconds;
    if (options_.iterations == 0) {
      sample(brief_sample, share_for_brief_sample * seconds);
      if (!is_over_ && histogram_.failure.empty()) prove(seconds / 2);
      seconds += std::min(proof_.seconds, most_made_up * seconds);
    }
    sample(executions, seconds);
    if (!histogram_.failure.empty()) proof_ = {};
    histogram_.simulated = true;
    histogram_.exhaustive = proof_.is_complete();
    histogram_.overlapped = histogram_.iterations;
    histogram_.text = counts_text() + traces_;
    return histogram_;
  }

 private:
  using Tracer = std::function<std::optional<Ending>(Trace&)>;

  void sample(std::uint64_t executions, double seconds) {
    while (!is_over_ && (executions == 0 || histogram_.iterations < executions) &&
           (seconds <= 0 || histogram_.seconds < seconds)) {
      plan_.sightings = sampled_ < watched_executions ? &sightings_ : nullptr;
      plan_.seed = seed_of(options_.seed, sampled_++);
      trial_.is_observed = false;
      const Ending ending = explorer_.run(plan_);
      throw_if_broken(ending);
      if (ending.cause != Cause::assumption_fails || ++discarded_ >= default_executions)
        count(ending, [&](Trace& trace) { return explorer_.shrink_and_trace(plan_, ending, trace); });
    }
  }

  // The counts stay those of a sample, so a proof adds to them only what is new.
  void prove(double seconds) {
    Proof proof(explorer_, {.sightings = &sightings_}, {});
    while (!is_over_ && histogram_.failure.empty() && !proof.is_over() && !proof.is_hopeless(seconds)) {
      trial_.is_observed = false;
      const Proof::Run run = proof.next();
      throw_if_broken(run.ending);
      if (run.counts && (!trial_.is_observed || !histogram_.counts.contains(trial_.outcome)))
        count(run.ending, [&](Trace& trace) { return proof.trace(run.ending, trace); });
    }
    proof_ = is_over_ ? record::ProgramProof{} : proof.result();
  }

  void throw_if_broken(const Ending& ending) {
    histogram_.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
    if (trial_.thrown) std::rethrow_exception(trial_.thrown);
    if (ending.cause == Cause::own_bug) throw std::logic_error(std::string(ending.claim.begin(), ending.claim.end()));
  }

  void count(const Ending& ending, const Tracer& tracer) {
    if (!ending.failure && !trial_.is_observed) throw Timeout("fenceline: " + report::cause_words(ending.cause));
    if (ending.failure == record::Failure::deadlock) throw Timeout("fenceline:" + trace_text(ending, tracer));
    if (trial_.is_observed) {
      ++histogram_.iterations;
      ++histogram_.counts[trial_.outcome];
      if (histogram_.counts.size() > most_outcomes)
        throw OverLimit("it has more than the limit of 100,000 different outcomes");
      if (ending.failure && histogram_.forbidden_count++ == 0) traces_ += trace_text(ending, tracer);
    } else {
      if (histogram_.failure.empty())
        histogram_.failure = record::failure_names.at(static_cast<std::size_t>(*ending.failure));
      traces_ += trace_text(ending, tracer);
      // After a race the outcomes are still worth counting; after anything else the program's memory is suspect.
      is_over_ = ending.failure != record::Failure::data_race || std::exchange(plan_.ignores_races, true);
    }
    is_over_ |= ending.failure && options_.stop_at_first;
  }

  std::string trace_text(const Ending& ending, const Tracer& tracer) {
    const bool is_outcome = trial_.is_observed;
    Trace trace;
    Report report;
    locate(tracer(trace).value_or(ending), trace, {1, trial_.state, trial_.test.size}, report);
    record::Finding finding = report.finding();
    if (is_outcome) finding.claim = record::SimulatedOutcome{values_text(trial_.outcome)};
    return "\n" + report::explanation_text(report::narrate(finding), {});
  }

  std::string counts_text() const {
    record::RunRecord run{.forbidden_outcome = forbidden_words(options_), .iterations = histogram_.iterations};
    for (const auto& [values, times] : histogram_.counts)
      run.outcomes.push_back({values_text(values), times, is_forbidden(options_, values)});
    return report::simulated_counts_text(
        run, options_.seed, proof_,
        traces_.empty() || proof_.is_complete() ? buffering_race_in(sightings_) : std::nullopt);
  }

  const Options& options_;
  Trial trial_;
  Explorer explorer_;
  Histogram histogram_;
  Plan plan_;
  Sightings sightings_;
  record::ProgramProof proof_;
  std::string traces_;
  std::uint64_t sampled_ = 0;
  std::uint64_t discarded_ = 0;
  bool is_over_ = false;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

}  // namespace

Histogram run_test(const ErasedTest& test, const Options& options, Traits /*traits*/) {
  static std::mutex one_at_a_time;
  if (simulated) throw BadInput("fenceline: one simulation cannot run inside another");
  const std::lock_guard lock(one_at_a_time);
  check_options(test, options);
  return LibrarySearch(test, options).run();
}

}  // namespace fenceline::detail
