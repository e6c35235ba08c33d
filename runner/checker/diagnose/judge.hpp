// A model as the searches for a repair ask it: hundreds of times, so at first in a cheaper form that allows less.
// Whatever fails in that form fails in the whole model too, so an answer needs just one check under the whole.
#pragma once

#include "checker/models/models.hpp"

namespace fenceline::checker {

class Judge {
 public:
  // It starts with the lowest bound on loops, and without load buffering, which is slow and seldom decides.
  Judge(const Model& model, SearchLimits limits);

  Exploration quickly(const Test& test, Goal goal) const;
  Exploration fully(const Test& test, Goal goal) const;
  // After `fully` has found a failure that `quickly` missed. False if there is nothing stricter to be.
  bool learn_from(const Exploration& failure);

 private:
  const Model& model_;
  SearchLimits limits_;
  int retries_;
  bool buffers_loads_ = false;
};

}  // namespace fenceline::checker
