#include "experiment/experiment.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "experiment/engine_record.hpp"
#include "experiment/long_run.hpp"
#include "experiment/measure.hpp"
#include "experiment/predict.hpp"
#include "experiment/recording.hpp"
#include "machine/processor.hpp"
#include "support/lookup.hpp"
#include "syntax/print.hpp"

namespace fenceline {
namespace {

constexpr double twin_probe_seconds = 0.02;

// A slow test stops short of the default count, sooner when many tests wait.
Budget budget_for(const RunRequest& request, std::size_t jobs, bool can_fail) {
  if (request.iterations) return exact_iterations(*request.iterations);
  if (request.seconds) return exact_time(*request.seconds);
  Budget budget = default_budget();
  budget.until_seen = can_fail;
  budget.time_limit = std::clamp(60.0 / static_cast<double>(jobs), 0.3, budget.time_limit.value_or(0));
  return budget;
}

// The same test with its fences gone, and its orders too if they alone would hold it. Empty if that cannot fail here
// either, or is the job itself.
std::optional<Job> twin_of(const Job& job, SearchLimits limits) {
  const std::string own_text = canonical_text(job.program);
  for (const Variant variant : {Variant{job.variant.order, FenceChoice::none}, unfenced}) {
    if (variant == unfenced && job.program.dialect->is_assembly()) break;
    Job twin = make_job(job.written, variant);
    const bool is_itself = canonical_text(twin.program) == own_text;
    if (is_itself && job.program.dialect->is_assembly()) break;
    if (explore(twin.program, processor_model(), Goal::first_forbidden, limits).allowed() == false) continue;
    return is_itself ? std::nullopt : std::optional(std::move(twin));
  }
  return std::nullopt;
}

struct PlannedJob {
  const Job* job = nullptr;
  std::optional<Job> twin;
  std::vector<Placement> placements;
};

struct EarlierRun {
  std::uint64_t iterations = 0;
  std::vector<SettingRecord> fruitful;
};

class Experiment {
 public:
  Experiment(const RunRequest& request, const Messages& messages)
      : request_(request), messages_(messages), loader_(request.compiler), limits_(limits_of(request)) {
    results_.machine = this_machine();
  }

  Results run(std::vector<Job> jobs) {
    results_.shard = request_.shard;
    if (request_.earlier) require_same_tests(*request_.earlier, jobs);
    if (results_.shard) jobs = share_of(std::move(jobs), *results_.shard);
    const std::vector<PlannedJob> planned = plan(jobs);
    if (request_.earlier) take_up(*request_.earlier);
    if (results_.machine.emulated)
      messages_.warn(
          fmt::format("this is an emulated run ({}): it shows the host's reorderings and is no evidence about {}",
                      results_.machine.emulator, results_.machine.arch));
    for (const PlannedJob& job : planned) {
      if (limits_.is_interrupted()) break;
      try {
        run_job(job);
      } catch (const std::runtime_error& error) {
        if (!limits_.is_interrupted() && said_.insert(error.what()).second) messages_.error(error.what());
      }
    }
    results_.interrupted = limits_.is_interrupted();
    return std::move(results_);
  }

 private:
  std::vector<PlannedJob> plan(const std::vector<Job>& jobs) {
    HeldRuns held(request_.earlier ? request_.earlier->runs : std::vector<RunRecord>{});
    std::vector<PlannedJob> planned;
    std::vector<const Program*> programs;
    for (const Job& job : jobs) {
      std::vector<Placement> placements =
          choose_placements(topology_, request_.cpus, request_.placement, count_of(job.program.threads));
      try {
        require_native(job.program);
        programs.push_back(&job.program);
        total_runs_ += placements.size();
        std::erase_if(placements, [&](const Placement& placement) { return held.take(job, placement.name); });
        if (!placements.empty()) planned.push_back({&job, twin_of(job, limits_), std::move(placements)});
      } catch (const std::runtime_error& error) {
        messages_.error(error.what());
      }
    }
    for (const PlannedJob& job : planned)
      if (job.twin) programs.push_back(&job.twin->program);
    loader_.prepare(programs);
    results_.machine.compiler = loader_.compiler_version();
    results_.machine.flags = loader_.compiler_flags();
    return planned;
  }

  void take_up(const Results& earlier) {
    if (limits_.is_interrupted()) {
      results_ = earlier;
      return;
    }
    require_same_machine(earlier, results_);
    std::ranges::copy_if(earlier.runs, std::back_inserter(results_.runs),
                         [](const RunRecord& run) { return !run.interrupted; });
  }

  void warn_once(const std::string& warning) {
    if (said_.insert(warning).second) messages_.warn(warning);
  }

  void warn_about_conditions(const Measurement& measurement, int threads) {
    const RunRecord& run = measurement.run;
    if (run.time_sliced)
      warn_once(
          "some threads share a CPU and take turns (time-sliced); threads on one CPU never see each other reorder");
    if (!run.pinned)
      warn_once("the system refused to bind threads to CPUs, so the scheduler places them; expect fewer reorderings");
    // One crowded run among many is a passing hiccup, which nobody can act on.
    crowded_in_a_row_ = measurement.crowded ? crowded_in_a_row_ + 1 : 0;
    if (topology_.quota && *topology_.quota < std::min(threads, count_of(topology_.cpus)))
      warn_once(
          fmt::format("the container's quota of {:g} CPUs is too small for these threads, so they get paused; "
                      "expect fewer reorderings a second",
                      *topology_.quota));
    else if (crowded_in_a_row_ >= std::min<std::size_t>(2, total_runs_))
      warn_once("other programs are keeping these CPUs busy; expect fewer reorderings, or pick idle ones with --cpus");
    if (measurement.clocks_disagree)
      warn_once("the CPUs' clocks disagree, so threads start from a barrier; expect fewer reorderings");
    if (bad_dereferences(run) > 0) warn_once(fmt::format("{} followed a null or wild pointer", run.test));
    if (run.stuck > 0 && run.stuck == run.iterations)
      warn_once(fmt::format("{} got stuck in every execution: a deadlock or an endless loop", run.test));
  }

  Measurement measure_job(RunRecord run, const Job& job, const LoadedKernel& loaded, const Placement& placement,
                          RunControl control, bool with_cost) {
    control.interrupted = request_.interrupted;
    try {
      Measurement measurement = measure(std::move(run), job.program, loaded, topology_, placement, control, with_cost);
      earlier_[{canonical_text(job.program), placement.name}] = {measurement.run.iterations, measurement.fruitful};
      return measurement;
    } catch (const std::runtime_error& error) {
      throw std::runtime_error(fmt::format("{}: {}", title_of(job), error.what()));
    }
  }

  // Runs the twin briefly unless it has run already. Gives the seconds that this took. A variant that can fail
  // has better use for them.
  double inherit_from(const Job& twin, const Placement& placement, bool can_fail, RunControl& control, RunRecord& run) {
    const std::pair key(canonical_text(twin.program), placement.name);
    double spent = 0;
    if (!earlier_.contains(key)) {
      const Budget probe =
          exact_time(std::min(twin_probe_seconds, request_.seconds.value_or(1) / 10) / (can_fail ? 4 : 1));
      LoadedKernel loaded = loader_.load(twin.program);
      // With its fences gone, a test may follow a pointer that it could not have seen before.
      loaded.kernel.may_fault = has_pointers(twin.program);
      spent = measure_job({}, twin, loaded, placement, {probe}, false).run.seconds;
    }
    const EarlierRun& result = earlier_.at(key);
    Twin& evidence = run.twin.emplace(Twin{name_of(twin.variant.order), name_of(twin.variant.fence)});
    if (result.fruitful.empty()) evidence.iterations = result.iterations;
    for (const SettingRecord& record : result.fruitful) {
      control.inherited.push_back(record.setting);
      evidence.iterations += record.iterations;
      evidence.forbidden += record.forbidden;
    }
    return spent;
  }

  void run_job(const PlannedJob& planned) {
    const Job& job = *planned.job;
    const Program& program = job.program;
    LoadedKernel loaded = loader_.load(program);
    const Model& processor = processor_model(loaded.acquire_load);
    const Forecast forecast = make_forecast(program, processor, limits_);
    if (forecast.fault.kind > Fault::Kind::dereference)
      throw std::runtime_error(fmt::format("{}: not run, because {}", title_of(job), forecast.fault.text));
    loaded.kernel.may_fault = static_cast<bool>(forecast.fault);

    for (const Placement& placement : planned.placements) {
      if (limits_.is_interrupted()) return;
      RunRecord run = describe_job(job, loaded, forecast);
      const Prediction& here = forecast.processor.prediction;
      const bool can_fail = here.allowed == true || here.deadlock || !forecast.processor.fault.empty();
      RunControl control{budget_for(request_, total_runs_, can_fail)};
      run.seconds = planned.twin ? inherit_from(*planned.twin, placement, can_fail, control, run) : 0;
      if (request_.seconds) control.budget = exact_time(*request_.seconds - run.seconds);
      if (request_.on_progress)
        control.on_progress = [&](const Progress& progress) {
          request_.on_progress(job,
                               std::min(1.0, (static_cast<double>(results_.runs.size()) + progress.fraction) /
                                                 static_cast<double>(total_runs_)),
                               progress);
        };
      // A loop in assembly cannot be given up, so a thread that waits in one cannot be timed alone.
      const bool with_cost = (!program.dialect->is_assembly() || !loaded.kernel.has_loops) && !loaded.kernel.may_fault;
      Measurement measurement = measure_job(std::move(run), job, loaded, placement, control, with_cost);
      warn_about_conditions(measurement, count_of(program.threads));
      run = std::move(measurement.run);
      judge(run, forecast.promise, forecast.processor, results_.machine);
      if (run.verdict == Verdict::model_violated)
        messages_.warn(fmt::format("MODEL VIOLATED by {}. {}", title_of(job), run.meaning));
      run.interrupted = limits_.is_interrupted();
      results_.runs.push_back(std::move(run));
      if (request_.on_result) request_.on_result(results_);
    }
  }

  const RunRequest& request_;
  const Messages& messages_;
  Topology topology_ = load_topology();
  KernelLoader loader_;
  SearchLimits limits_;
  std::size_t total_runs_ = 0;
  std::size_t crowded_in_a_row_ = 0;
  std::map<std::pair<std::string, std::string>, EarlierRun> earlier_;  // by program and placement
  std::set<std::string> said_;
  Results results_;
};

}  // namespace

SearchLimits limits_of(const RunRequest& request) { return {1'000'000, 1, request.interrupted, request.most_retries}; }

const Model& processor_model(AcquireLoad acquire_load) {
  return acquire_load == AcquireLoad::ldapr ? model_named("armv8-rcpc") : model_of_architecture(native_architecture);
}

Results run_experiment(const std::vector<Job>& jobs, const RunRequest& request, const Messages& messages) {
  return Experiment(request, messages).run(jobs);
}

}  // namespace fenceline
