// Test in, result out: the one place that joins the kernels, the engine and the models.
#pragma once

#include "checker/models/models.hpp"
#include "experiment/kernels.hpp"
#include "experiment/selection.hpp"
#include "hardware/engine/engine.hpp"
#include "record/record.hpp"

namespace fenceline::experiment {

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
  std::optional<record::Results> earlier;                 // its finished runs are kept, and not run again
  std::function<void(const record::Results&)> on_result;  // after each run, while no thread is measuring
  std::function<void(const record::Caution&)> on_caution;
  // The job, the part of the whole run that is done, and the job's own counts.
  std::function<void(const Job&, double, const hardware::Progress&)> on_progress;
};

// For the models' part in a run.
checker::SearchLimits limits_of(const RunRequest& request);

// A job that cannot run is reported and left out. Throws BadInput, before anything runs, on a bad placement
// or on earlier results that do not fit.
record::Results run_experiment(const std::vector<Job>& jobs, const RunRequest& request, const Messages& messages);

// The model of the processor that this program runs on, given the code that it runs.
const checker::Model& processor_model(AcquireLoad acquire_load = AcquireLoad::none);

}  // namespace fenceline::experiment
