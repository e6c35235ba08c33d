// Bounds on the ranks of seq_cst fences, as they change along each thread.
#pragma once

#include "simulator/runtime/own_memory.hpp"

namespace fenceline::simulator {

// For any position, the greatest height that has been given at or before it.
class Staircase {
 public:
  double at(std::int64_t position, double otherwise) const {
    const auto next = steps_.upper_bound(position);
    return next == steps_.begin() ? otherwise : std::prev(next)->second;
  }

  void raise(std::int64_t position, double height) {
    if (at(position, height - 1) >= height) return;
    auto next = std::next(steps_.insert_or_assign(position, height).first);
    while (next != steps_.end() && next->second <= height) next = steps_.erase(next);
  }

 private:
  Map<std::int64_t, double> steps_;
};

}  // namespace fenceline::simulator
