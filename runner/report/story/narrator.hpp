// The one narrator. It words a checker's witness and a simulated trace alike.
#pragma once

#include "record/finding.hpp"
#include "report/phrases/vocabulary.hpp"

namespace fenceline::report {

Explanation narrate(const Finding& finding);

// "it divides by zero", or "the program forks, and only one process is simulated".
std::string cause_words(Cause cause);
std::string race_advice();
// What a program printed, on one line.
std::string quoted_output(std::string_view output);

}  // namespace fenceline::report
