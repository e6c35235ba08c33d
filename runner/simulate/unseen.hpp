// Finds what a program does that the instrumentation does not report.
#pragma once

#include "support/text.hpp"

namespace fenceline::simulation {

// In words, from the compiler's assembly output: instructions and calls that could order threads.
Strings unseen_in(std::string_view assembly);

}  // namespace fenceline::simulation
