#include "checker/diagnose/judge.hpp"

#include <algorithm>
#include <utility>

namespace fenceline::checker {
namespace {

// A repair comes after many searches, and the last should not take as long again just to raise its bound.
constexpr double patience_with_bounds = 0.1;

}  // namespace

Judge::Judge(const Model& model, SearchLimits limits)
    : model_(model), limits_(limits), retries_(std::min(first_bound, limits.most_retries)) {}

Exploration Judge::quickly(const Test& test, Goal goal) const {
  Model model = model_;
  Axioms axioms{};
  if (model.axioms && !buffers_loads_) {
    axioms = *model.axioms;
    axioms.load_buffering = nullptr;
    model.axioms = &axioms;
  }
  SearchLimits limits = limits_;
  limits.most_retries = retries_;
  limits.deepens = false;
  return explore(test, model, goal, limits);
}

Exploration Judge::fully(const Test& test, Goal goal) const {
  SearchLimits limits = limits_;
  limits.patience = patience_with_bounds;
  return explore(test, model_, goal, limits);
}

bool Judge::learn_from(const Exploration& failure) {
  if (failure.retries <= retries_) return !std::exchange(buffers_loads_, true);
  retries_ = failure.retries;
  return true;
}

}  // namespace fenceline::checker
