// The models' answers, in the record's terms.
#pragma once

#include "experiment/selection.hpp"
#include "models/models.hpp"
#include "results/check.hpp"
#include "results/comparison.hpp"
#include "results/verdict.hpp"

namespace fenceline {

Prediction prediction_from(const Model& model, const Exploration& exploration);
Expectation expectation_from(const Program& program, const Model& model, const Exploration& exploration);
// With a count of 0.
Outcome outcome_of(const Program& program, const State& state);

// "all", or names with commas.
std::vector<const Model*> parse_model_list(std::string_view text);

struct CheckRequest {
  std::vector<const Model*> models;  // none: all that apply, or herd7's default
  bool herd7_default = false;
  SearchLimits limits;
  bool asks_about_starvation = false;
};

// In the order of the tests. It uses every CPU.
std::vector<CheckRecord> check_tests(std::span<const TestSource> sources, const VariantLists& lists,
                                     const CheckRequest& request, const Messages& messages);

// For rows that came without any, where the catalogue has that test; and whatever else arm_outlook needs.
void add_predictions(Comparison& comparison);

}  // namespace fenceline
