// A test's code on a terminal, from its text as `show` prints it.
#pragma once

#include "report/terminal/style.hpp"

namespace fenceline::report {

// In brief. Empty if that would not fit a screen.
std::string threads_side_by_side(std::string_view source, const Style& style);
// A test's own few words for each thread, side by side if they fit.
std::string brief_text(const Strings& brief, const Style& style);
// From the initial state on, with the number of each line.
std::string numbered_code(std::string_view source, const Style& style);

}  // namespace fenceline::report
