// For a test whose forbidden outcome a model rules out: the fences and orders that are enough to do so.
#pragma once

#include "checker/models/models.hpp"

namespace fenceline::checker {

struct EssentialOrdering {
  std::vector<std::pair<int, int>> lines;  // (thread, line); none if the model needs no help
  bool is_minimal = true;                  // false if the test with fewer could not be proved
};

EssentialOrdering essential_ordering(const Test& test, const Model& model, SearchLimits limits = {});

}  // namespace fenceline::checker
