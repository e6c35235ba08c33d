// Holds the steps of a finding, as they are shown, against the rules of their model.
#pragma once

#include "checker/models/models.hpp"
#include "record/finding.hpp"

namespace fenceline {

// What is wrong with the story, or nothing.
std::string fault_in_story(const language::Test& test, const record::Finding& finding);

}  // namespace fenceline
