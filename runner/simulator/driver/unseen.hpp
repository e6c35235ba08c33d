// Finds what a program does that the instrumentation does not report.
#pragma once

#include "record/program_check.hpp"

namespace fenceline::simulator {

// From the compiler's assembly output: instructions and calls that could order threads.
std::vector<record::Unseen> unseen_in(std::string_view assembly);

}  // namespace fenceline::simulator
