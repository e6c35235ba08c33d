// The steps of an execution in words, for the narrator.
#pragma once

#include "record/finding.hpp"
#include "report/phrases/vocabulary.hpp"

namespace fenceline::report {

std::string object_words(const Object& object);
std::string access_words(const NamedAccess& access);  // "write to x"

// Fills in the stores, the steps and the graph.
void tell_steps(const Finding& finding, Explanation& explanation);

}  // namespace fenceline::report
