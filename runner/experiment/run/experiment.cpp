#include "experiment/run/experiment.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "base/machine/processor.hpp"
#include "base/support/errors.hpp"
#include "base/support/lookup.hpp"
#include "experiment/check/predict.hpp"
#include "experiment/counts/engine_record.hpp"
#include "experiment/run/long_run.hpp"
#include "experiment/run/measure.hpp"
#include "experiment/run/prices.hpp"
#include "experiment/run/recording.hpp"
#include "language/syntax/print.hpp"

namespace fenceline::experiment {
namespace {

using Caution = record::Caution::Kind;

constexpr double twin_probe_seconds = 0.02;

// A slow test stops short of the default count, sooner when many tests wait.
hardware::Budget budget_for(const RunRequest& request, std::size_t jobs, bool can_fail) {
  if (request.iterations) return hardware::exact_iterations(*request.iterations);
  if (request.seconds) return hardware::exact_time(*request.seconds);
  hardware::Budget budget = hardware::default_budget();
  budget.until_seen = can_fail;
  budget.time_limit = std::clamp(60.0 / static_cast<double>(jobs), 0.3, budget.time_limit.value_or(0));
  return budget;
}

// The same test with its fences gone, and its orders too if they alone would hold it. Empty if that cannot fail here
// either, or is the job itself.
std::optional<Job> twin_of(const Job& job, checker::SearchLimits limits) {
  const std::string own_text = language::canonical_text(job.test);
  for (const language::Variant variant :
       {language::Variant{job.variant.order, language::FenceChoice::none}, language::unfenced}) {
    if (variant == language::unfenced && job.test.dialect->is_assembly()) break;
    Job twin = make_job(job.written, variant);
    const bool is_itself = language::canonical_text(twin.test) == own_text;
    if (is_itself && job.test.dialect->is_assembly()) break;
    if (checker::explore(twin.test, processor_model(), checker::Goal::first_forbidden, limits).allowed() == false)
      continue;
    return is_itself ? std::nullopt : std::optional(std::move(twin));
  }
  return std::nullopt;
}

Timetables wanted_timetables(const language::Test& test, checker::SearchLimits limits) {
  const language::Test paused = language::paused_form(test);
  return make_timetables(paused, checker::explore(paused, processor_model(), checker::Goal::witnesses, limits));
}

struct PlannedJob {
  const Job* job = nullptr;
  std::optional<Job> twin;
  std::vector<Placement> placements;
};

struct EarlierRun {
  std::uint64_t iterations = 0;
  std::vector<hardware::SettingRecord> fruitful;
};

class Experiment {
 public:
  Experiment(const RunRequest& request, const Messages& messages)
      : request_(request),
        messages_(messages),
        loader_(request.compiler, request.with_pauses),
        limits_(limits_of(request)) {
    results_.machine = this_machine();
  }

  record::Measurements run(std::vector<Job> jobs) {
    results_.shard = request_.shard;
    results_.asked = {request_.iterations, request_.seconds, request_.placement, request_.cpus, !request_.with_pauses};
    if (request_.earlier) {
      require_same_tests(*request_.earlier, jobs);
      require_same_options(*request_.earlier, *results_.asked);
    }
    if (results_.shard) jobs = share_of(std::move(jobs), *results_.shard);
    const std::vector<PlannedJob> planned = plan(jobs);
    if (request_.earlier) take_up(*request_.earlier);
    if (results_.machine.emulated) caution(Caution::emulated);
    for (const PlannedJob& job : planned) {
      if (limits_.is_interrupted()) break;
      try {
        run_job(job);
      } catch (const Error& error) {
        if (!limits_.is_interrupted() && said_.insert(error.what()).second) messages_.error(error.what());
      }
    }
    results_.interrupted = limits_.is_interrupted();
    return std::move(measured_);
  }

 private:
  std::vector<PlannedJob> plan(const std::vector<Job>& jobs) {
    HeldRuns held(request_.earlier ? request_.earlier->runs : std::vector<record::SavedRun>{});
    std::vector<PlannedJob> planned;
    std::vector<const language::Test*> tests;
    for (const Job& job : jobs) {
      std::vector<Placement> placements =
          choose_placements(topology_, request_.cpus, request_.placement, count_of(job.test.threads));
      try {
        require_native(job.test);
        tests.push_back(&job.test);
        total_runs_ += placements.size();
        std::erase_if(placements, [&](const Placement& placement) { return held.take(job, placement.name); });
        if (!placements.empty()) planned.push_back({&job, twin_of(job, limits_), std::move(placements)});
      } catch (const Error& error) {
        messages_.error(error.what());
      }
    }
    for (const PlannedJob& job : planned)
      if (job.twin) tests.push_back(&job.twin->test);
    loader_.prepare(tests);
    results_.machine.compiler = loader_.compiler_version();
    results_.machine.flags = loader_.compiler_flags();
    return planned;
  }

  void take_up(const record::Results& earlier) {
    if (limits_.is_interrupted()) {
      results_ = earlier;
      return;
    }
    require_same_machine(earlier, results_);
    std::ranges::copy_if(earlier.runs, std::back_inserter(results_.runs),
                         [](const record::RunRecord& run) { return !run.interrupted; });
  }

  // Each is given once, or once for each test.
  void caution(Caution kind, const record::MeasuredRun* run = nullptr) {
    const bool is_new = kind == Caution::model_violated || cautioned_.emplace(kind, run ? run->test : "").second;
    if (is_new && request_.on_caution) request_.on_caution({kind, &results_.machine, run, topology_.quota.value_or(0)});
  }

  void warn_about_conditions(const Measurement& measurement, int threads) {
    const record::MeasuredRun& run = measurement.run;
    if (run.time_sliced) caution(Caution::time_sliced);
    if (!run.pinned) caution(Caution::unpinned);
    // One crowded run among many is a passing hiccup, which nobody can act on.
    crowded_in_a_row_ = measurement.crowded ? crowded_in_a_row_ + 1 : 0;
    if (topology_.quota && *topology_.quota < std::min(threads, count_of(topology_.cpus))) {
      caution(Caution::small_quota);
    } else if (crowded_in_a_row_ >= std::min<std::size_t>(2, total_runs_)) {
      caution(Caution::crowded);
    }
    if (measurement.clocks_disagree) caution(Caution::clocks_disagree);
    if (record::bad_dereferences(run) > 0) caution(Caution::bad_pointer, &run);
    if (run.stuck > 0 && run.stuck == run.iterations) caution(Caution::always_stuck, &run);
  }

  Measurement measure_job(record::MeasuredRun run, const Job& job, const LoadedKernel& loaded,
                          const Placement& placement, hardware::RunControl control) {
    control.interrupted = request_.interrupted;
    try {
      Measurement measurement = measure(std::move(run), job.test, loaded, topology_, placement, control);
      earlier_[{language::canonical_text(job.test), placement.name}] = {measurement.run.iterations,
                                                                        measurement.fruitful};
      return measurement;
    } catch (const Error& error) {
      throw_within(title_of(job), error);
    }
  }

  // Runs the twin briefly unless it has run already. Gives the seconds that this took. A variant that can fail
  // has better use for them.
  double inherit_from(const Job& twin, const Timetables& timetables, const Placement& placement, bool can_fail,
                      hardware::RunControl& control, record::RunRecord& run) {
    const std::pair key(language::canonical_text(twin.test), placement.name);
    double spent = 0;
    if (!earlier_.contains(key)) {
      const hardware::Budget probe =
          hardware::exact_time(std::min(twin_probe_seconds, request_.seconds.value_or(1) / 10) / (can_fail ? 4 : 1));
      LoadedKernel loaded = loader_.load(twin.test);
      aim_kernel(loaded.kernel, twin.test, timetables);
      // With its fences gone, a test may follow a pointer that it could not have seen before.
      loaded.kernel.may_fault = language::has_pointers(twin.test);
      spent = measure_job({}, twin, loaded, placement, {probe}).run.seconds;
    }
    const EarlierRun& result = earlier_.at(key);
    record::Twin& evidence =
        run.twin.emplace(record::Twin{language::name_of(twin.variant.order), language::name_of(twin.variant.fence)});
    if (result.fruitful.empty()) evidence.iterations = result.iterations;
    for (const hardware::SettingRecord& record : result.fruitful) {
      control.inherited.push_back(record.setting);
      evidence.iterations += record.iterations;
      evidence.forbidden += record.forbidden;
    }
    return spent;
  }

  void run_job(const PlannedJob& planned) {
    const Job& job = *planned.job;
    const language::Test& test = job.test;
    LoadedKernel loaded = loader_.load(test);
    const checker::Model& processor = processor_model(loaded.acquire_load);
    const Forecast forecast = make_forecast(test, processor, limits_, job.is_survey);
    if (forecast.fault.kind > language::Fault::Kind::dereference)
      throw BadInput(fmt::format("{}: not run, because {}", title_of(job), forecast.fault.text));
    loaded.kernel.may_fault = static_cast<bool>(forecast.fault);
    const Timetables twins = planned.twin ? wanted_timetables(planned.twin->test, limits_) : Timetables{};
    Timetables timetables = forecast.timetables;
    borrow_wanted(timetables, twins);
    aim_kernel(loaded.kernel, test, timetables);

    for (const Placement& placement : planned.placements) {
      if (limits_.is_interrupted()) return;
      record::MeasuredRun run{describe_job(job, loaded, forecast)};
      const record::Prediction& here = forecast.processor.prediction;
      const bool can_fail = here.allowed == true || here.deadlock || !forecast.processor.fault.empty();
      hardware::RunControl control{budget_for(request_, total_runs_, can_fail)};
      run.seconds = planned.twin ? inherit_from(*planned.twin, twins, placement, can_fail, control, run) : 0;
      if (request_.seconds) control.budget = hardware::exact_time(*request_.seconds - run.seconds);
      if (request_.on_progress)
        control.on_progress = [&](const hardware::Progress& progress) {
          request_.on_progress(
              job,
              std::min(1.0, (static_cast<double>(results_.runs.size() + measured_.runs.size()) + progress.fraction) /
                                static_cast<double>(total_runs_)),
              progress);
        };
      Measurement measurement = measure_job(std::move(run), job, loaded, placement, control);
      warn_about_conditions(measurement, count_of(test.threads));
      run = std::move(measurement.run);
      prices_.add_prices(run, test, loaded, topology_, placement);
      if (request_.with_pauses && loaded.kernel.paused_threads.empty()) caution(Caution::cannot_pause, &run);

      run.finding = forecast.finding;
      run.judgement = record::judge(run, forecast.promise, forecast.processor, results_.machine);
      if (run.verdict == record::Verdict::model_violated) caution(Caution::model_violated, &run);
      run.interrupted = limits_.is_interrupted();
      measured_.runs.push_back(std::move(run));
      if (request_.on_result) request_.on_result(measured_);
    }
  }

  const RunRequest& request_;
  const Messages& messages_;
  Topology topology_ = load_topology();
  KernelLoader loader_;
  PriceList prices_;
  checker::SearchLimits limits_;
  std::size_t total_runs_ = 0;
  std::size_t crowded_in_a_row_ = 0;
  std::map<std::pair<std::string, std::string>, EarlierRun> earlier_;  // by test and placement
  std::set<std::string> said_;
  std::set<std::pair<Caution, std::string>> cautioned_;
  record::Measurements measured_;
  record::Results& results_ = measured_.so_far;
};

}  // namespace

checker::SearchLimits limits_of(const RunRequest& request) {
  return {1'000'000, 1, request.interrupted, request.most_retries};
}

record::Measurements run_experiment(const std::vector<Job>& jobs, const RunRequest& request, const Messages& messages) {
  return Experiment(request, messages).run(jobs);
}

}  // namespace fenceline::experiment
