// The models' answers, in the record's terms.
#pragma once

#include "checker/models/models.hpp"
#include "experiment/selection.hpp"
#include "record/check.hpp"
#include "record/comparison.hpp"
#include "record/verdict.hpp"

namespace fenceline::experiment {

record::Prediction prediction_from(const checker::Model& model, const checker::Exploration& exploration);
record::Expectation expectation_from(const language::Test& test, const checker::Model& model,
                                     const checker::Exploration& exploration);
record::CheckRecord check_record(const Job& job, const checker::Model& model, const checker::Exploration& exploration);
// With a count of 0.
record::Outcome outcome_of(const language::Test& test, const language::State& state);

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
