// The rows of an explanation.
#pragma once

#include "diagnose/cycle.hpp"
#include "models/models.hpp"
#include "results/record.hpp"

namespace fenceline {

// For a machine, a row for each of its steps; for the other models, a row for each event, thread by thread.
void add_steps(Explanation& explanation, const Program& program, const Model& model, const Witness& witness,
               const std::vector<Reordering>& reorderings);

}  // namespace fenceline
