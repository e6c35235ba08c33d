// How a simulated program failed, in words.
#pragma once

#include "record/finding.hpp"
#include "report/phrases/vocabulary.hpp"

namespace fenceline::report {

// Without the steps.
Explanation failure_words(const ProgramFailure& failure);
// "it divides by zero", or "the program forks, and only one process is simulated".
std::string cause_words(Cause cause);
// What a program printed, on one line.
std::string quoted_output(std::string_view output);

}  // namespace fenceline::report
