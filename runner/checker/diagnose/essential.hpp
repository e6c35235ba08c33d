// For a test whose forbidden outcome a model rules out: the lines that are enough to do so.
#pragma once

#include "checker/models/models.hpp"

namespace fenceline::checker {

using ThreadAndLine = std::pair<int, int>;

// With every other fence, order, dependency and read-modify-write weakened, the outcome is still ruled out.
struct EssentialOrdering {
  std::vector<ThreadAndLine> orders;              // fences too
  std::vector<ThreadAndLine> dependencies;        // by the read that something depends on
  std::vector<ThreadAndLine> read_modify_writes;  // which are full fences on a machine with store buffers
  std::vector<ThreadAndLine> fixed;               // these cannot be weakened, so they stay whether needed or not
  bool is_minimal = true;                         // false if the test with fewer could not be proved
};

EssentialOrdering essential_ordering(Test test, const Model& model, SearchLimits limits = {});

}  // namespace fenceline::checker
