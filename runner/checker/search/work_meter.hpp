// Counts the work of one search, or of several in a row, against their limits.
#pragma once

#include <chrono>

#include "checker/search/exploration.hpp"

namespace fenceline::checker {

class WorkMeter {
 public:
  explicit WorkMeter(SearchLimits limits) : limits_(limits) {}

  // A search that has met its bound can prove nothing. From now on, such a one may use only this share of the limits.
  void begin_search(double share_past_bound);
  // False once the search must end. If that is for a limit, the result names it.
  bool count_state(Exploration& result);
  // Whether the last search took over twice its share: then it takes too long just to reach the bound.
  bool overran() const { return seconds() - search_began_ > 2 * share_past_bound_ * limits_.seconds; }
  bool is_spent() const { return spent_; }

 private:
  double seconds() const;

  SearchLimits limits_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::uint64_t states_ = 0;
  double share_past_bound_ = 1;
  double search_began_ = 0;
  bool spent_ = false;
};

}  // namespace fenceline::checker
