// Test in, result out: the one place that joins the kernels, the engine and the models.
#pragma once

#include "checker/models/models.hpp"
#include "experiment/check/predict.hpp"
#include "experiment/run/kernels.hpp"
#include "experiment/selection/selection.hpp"
#include "hardware/engine/engine.hpp"
#include "record/measured_run.hpp"

namespace fenceline::experiment {

using Progress = hardware::Progress;

struct RunRequest {
  std::optional<std::uint64_t> iterations;
  std::optional<double> seconds;
  std::vector<int> cpus;
  std::string placement = "cores";
  bool with_pauses = true;
  CompilerChoice compiler;
  int most_retries = checker::SearchLimits().most_retries;
  const std::atomic<bool>* interrupted = nullptr;
  std::optional<record::Shard> shard;
  std::optional<record::Results> earlier;                      // its finished runs are kept, and not run again
  std::function<void(const record::Measurements&)> on_result;  // after each run, while no thread is measuring
  std::function<void(const record::Caution&)> on_caution;
  // The job, the part of the whole run that is done, and the job's own counts.
  std::function<void(const Job&, double, const Progress&)> on_progress;
};

// For the models' part in a run.
checker::SearchLimits limits_of(const RunRequest& request);

// A job that cannot run is reported and left out. Throws BadInput, before anything runs, on a bad placement
// or on earlier results that do not fit.
record::Measurements run_experiment(const std::vector<Job>& jobs, const RunRequest& request, const Messages& messages);

}  // namespace fenceline::experiment
