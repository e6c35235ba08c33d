// The textbook's table of reorderings, filled in from a run.
#pragma once

#include "report/phrases/vocabulary.hpp"
#include "report/terminal/style.hpp"

namespace fenceline::report {

constexpr const char* survey_summary = "Not more tests, but a question to those above: what does this machine reorder?";

// Empty unless the results hold a whole survey.
std::string survey_table(const Results& results, const Style& style);

}  // namespace fenceline::report
