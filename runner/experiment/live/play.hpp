// Lets a student choose each step of the checker's own machine.
#pragma once

#include "checker/models/models.hpp"
#include "record/play.hpp"

namespace fenceline::experiment {

// Each choice is a place in the options that the play had at that point. Throws BadInput on one that is not there.
record::Play play(const language::Test& test, std::string_view model_name, const std::vector<int>& choices);

}  // namespace fenceline::experiment
