// Fills in a run's record: what was run, and what the models expect.
#pragma once

#include "experiment/kernels.hpp"
#include "experiment/predict.hpp"

namespace fenceline {

struct Forecast {
  Expectation promise;
  Expectation processor;
  std::vector<Prediction> predictions;
  std::optional<Explanation> explanation;
  Fault fault;  // that this processor or its compiler can reach
};

Forecast make_forecast(const Program& program, const Model& processor, SearchLimits limits);

RunRecord describe_job(const Job& job, const LoadedKernel& loaded, const Forecast& forecast);

}  // namespace fenceline
