// Test in, result out: the one place that joins the kernels, the engine and the models.
#pragma once

#include "engine/engine.hpp"
#include "experiment/kernels.hpp"
#include "experiment/selection.hpp"
#include "models/models.hpp"
#include "results/record.hpp"

namespace fenceline {

struct RunRequest {
  std::optional<std::uint64_t> iterations;
  std::optional<double> seconds;
  std::vector<int> cpus;
  std::string placement = "cores";
  CompilerChoice compiler;
  int most_retries = SearchLimits().most_retries;
  const std::atomic<bool>* interrupted = nullptr;
  std::optional<Shard> shard;
  std::optional<Results> earlier;                 // its finished runs are kept, and not run again
  std::function<void(const Results&)> on_result;  // after each run, while no thread is measuring
  // The job, the part of the whole run that is done, and the job's own counts.
  std::function<void(const Job&, double, const Progress&)> on_progress;
};

// For the models' part in a run.
SearchLimits limits_of(const RunRequest& request);

// A job that cannot run is reported and left out. Throws std::runtime_error, before anything runs, on a bad placement
// or on earlier results that do not fit.
Results run_experiment(const std::vector<Job>& jobs, const RunRequest& request, const Messages& messages);

// The model of the processor that this program runs on, given the code that it runs.
const Model& processor_model(AcquireLoad acquire_load = AcquireLoad::none);

}  // namespace fenceline
