// Where paused settings come from.
#pragma once

#include <vector>

#include "hardware/engine/dice.hpp"
#include "hardware/engine/setting.hpp"

namespace fenceline::hardware {

// A cell's first access then hits the cache, and an access that must come late misses it. For message passing, that
// leaves the data with the reader and the flag with the writer.
void give_cells_to_first_users(Setting& setting, const Timetable& timetable);
// Null if no timetable is wanted.
const Timetable* any_wanted(const Kernel& kernel, Random& random);

// The wanted timetables, followed to the letter with slots of several lengths.
std::vector<Setting> likely_paused_settings(const Kernel& kernel);
// The timetable with slots of a random length, and with some of its numbers changed.
Setting setting_near(const Timetable& timetable, const Kernel& kernel, Random& random);
// Near a wanted timetable, or blind.
Setting random_paused_setting(const Kernel& kernel, Random& random);
// One small change to the delays. The period follows it.
void change_pauses(Setting& setting, const Kernel& kernel, Random& random);

}  // namespace fenceline::hardware
