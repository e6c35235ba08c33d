// The models' answers, in the record's terms.
#pragma once

#include "base/machine/acquire_load.hpp"
#include "checker/models/models.hpp"
#include "experiment/selection/selection.hpp"
#include "record/check.hpp"
#include "record/comparison.hpp"
#include "record/verdict.hpp"

namespace fenceline::experiment {

using SearchLimits = checker::SearchLimits;
using checker::usual_search_seconds;

Strings model_names();

record::Prediction prediction_from(const checker::Model& model, const checker::Exploration& exploration);
record::Expectation expectation_from(const language::Test& test, const checker::Model& model,
                                     const checker::Exploration& exploration);
record::CheckRecord check_interleavings(const Job& job, SearchLimits limits);
// With a count of 0.
record::Outcome outcome_of(const language::Test& test, const language::State& state);

// The model of the processor that this program runs on, given the code that it runs.
const checker::Model& processor_model(AcquireLoad acquire_load = AcquireLoad::none);

// "all", or names with commas.
std::vector<const checker::Model*> parse_model_list(std::string_view text);

struct CheckRequest {
  std::vector<const checker::Model*> models;  // none: all that apply, or herd7's default
  bool herd7_default = false;
  checker::SearchLimits limits;
  bool asks_about_starvation = false;
};

// In the order of the tests. It uses every CPU.
std::vector<record::CheckRecord> check_tests(std::span<const TestSource> sources, const VariantLists& lists,
                                             const CheckRequest& request, const Messages& messages);

// For rows that came without any, where the catalogue has that test; and whatever else arm_outlook needs.
void add_predictions(record::Comparison& comparison);

}  // namespace fenceline::experiment
