// Where new settings come from.
#pragma once

#include <vector>

#include "hardware/engine/dice.hpp"
#include "hardware/engine/setting.hpp"

namespace fenceline::hardware {

// Settings that have worked for many tests, to be tried first.
std::vector<Setting> likely_settings(const Kernel& kernel);
// Its period and its starts are guesses, for steering to correct.
Setting random_setting(const Kernel& kernel, Random& random);
Setting nearby_setting(Setting setting, const Kernel& kernel, Random& random);
// Whether the threads still take about as long, and meet at about the same offsets.
bool keeps_timing(const Setting& a, const Setting& b);

}  // namespace fenceline::hardware
