// Turns the checker's executions into numbers for the engine.
#pragma once

#include "checker/search/exploration.hpp"
#include "hardware/engine/kernel.hpp"

namespace fenceline::experiment {

struct Timetables {
  std::vector<hardware::Timetable> list;  // the wanted ones first
  std::map<language::State, int> by_state;
};

std::vector<hardware::PausePoint> pause_points_in(const language::Test& paused);
// One for each execution that the exploration has kept, which must be of this paused form.
Timetables make_timetables(const language::Test& paused, const checker::Exploration& exploration);
// Those that lead the twin to the forbidden outcome, for a variant that has none of its own.
void borrow_wanted(Timetables& own, const Timetables& twins);
void aim_kernel(hardware::Kernel& kernel, const language::Test& test, const Timetables& timetables);

}  // namespace fenceline::experiment
