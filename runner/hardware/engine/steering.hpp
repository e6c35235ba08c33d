// Corrects a setting's timing from what one batch showed.
//
// Most parts of a forbidden outcome say that one thread was early: "P0 read 0" holds when P0 comes first, "P1 read 0"
// when P1 does. All parts can hold at once only at the edge between the two. So a sweep of one thread's start shows
// where to look, long before anything has been found.
#pragma once

#include <array>

#include "hardware/engine/batch_report.hpp"
#include "hardware/engine/setting.hpp"

namespace fenceline::hardware {

// With no sweep at all, a setting could not tell which way its window drifts.
constexpr int narrowest_sweep_ns = 16;

// Moves one thread's start against the others', later or earlier. The earliest offset stays 0.
void delay_thread(Setting& setting, const Kernel& kernel, int thread, int nanoseconds);
// Gives each burst the time that it took, and a little to spare.
void fit_period(Setting& setting, const BatchReport& report);
// Sweeps far enough for the swept thread to meet any part of any other.
void open_sweep(Setting& setting, const BatchReport& report);
// Centres and narrows the sweep on the finds or, without them, on the edge. False if it showed neither.
bool aim(Setting& setting, const Kernel& kernel, const BatchReport& report);
// Shifts the sweep a little towards the finds, to keep up as the machine drifts.
void follow(Setting& setting, const Kernel& kernel, const BatchReport& report);

// Rates a batch by how unusual its near misses are.
class Nearness {
 public:
  double learn(const BatchReport& report);

 private:
  std::array<double, 1 << most_goals> at_least_{};  // how many instances have met each set of goals, or more
};

}  // namespace fenceline::hardware
