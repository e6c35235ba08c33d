// Goes after the allowed outcomes that have not been seen yet, each in turn, by its timetable.
#pragma once

#include <vector>

#include "hardware/engine/batch_report.hpp"
#include "hardware/engine/dice.hpp"
#include "hardware/engine/setting.hpp"

namespace fenceline::hardware {

class Gleaner {
 public:
  Gleaner(const Kernel& kernel, unsigned seed);

  bool is_done() const { return missing_.empty(); }
  // How often the missing outcome with the fewest tries has had one.
  int rounds() const { return rounds_; }
  Setting choose();
  // Of any batch, whoever chose its setting.
  void learn(const BatchReport& report);

 private:
  const Kernel& kernel_;
  Random random_;
  std::vector<int> missing_;  // timetables, in order
  std::size_t next_ = 0;
  int rounds_ = 0;
};

}  // namespace fenceline::hardware
