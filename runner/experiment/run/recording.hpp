// Fills in a run's record: what was run, and what the models expect.
#pragma once

#include "experiment/check/predict.hpp"
#include "experiment/run/kernels.hpp"
#include "experiment/run/timetables.hpp"
#include "record/finding.hpp"

namespace fenceline::experiment {

struct Forecast {
  record::Expectation promise;
  record::Expectation processor;
  std::vector<record::Prediction> predictions;
  std::optional<record::Finding> finding;
  Timetables timetables;  // for this processor
  language::Fault fault;  // that this processor or its compiler can reach
  std::string race_on;
};

// A survey asks the model of every architecture.
Forecast make_forecast(const language::Test& test, const checker::Model& processor, checker::SearchLimits limits,
                       bool is_survey = false);

record::RunRecord describe_job(const Job& job, const LoadedKernel& loaded, const Forecast& forecast);

}  // namespace fenceline::experiment
