// Fills in a run's record: what was run, what the models expect, and what the engine counted.
#pragma once

#include "experiment/measure.hpp"
#include "experiment/predict.hpp"

namespace fenceline {

struct Forecast {
  Expectation promise;
  Expectation processor;
  std::vector<Prediction> predictions;
  std::optional<Explanation> explanation;
  std::string fault;  // that this processor can reach
};

Forecast make_forecast(const Program& program, const Model& processor, SearchLimits limits);

RunRecord describe_job(const Job& job, const LoadedKernel& loaded, const Forecast& forecast);
void record_measurement(RunRecord& run, const Program& program, const Placement& placement,
                        const Measurement& measurement);

// "LDAPR", "LDAR", or empty if the code has neither.
std::string acquire_instruction(std::string_view machine_code);

}  // namespace fenceline
