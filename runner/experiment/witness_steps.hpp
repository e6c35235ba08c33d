// The rows of an explanation.
#pragma once

#include "diagnose/diagnosis.hpp"
#include "results/record.hpp"

namespace fenceline {

// For a machine, a row for each of its steps; for the other models, a row for each event, thread by thread.
void add_steps(Explanation& explanation, const Program& program, const Diagnosis& diagnosis);
void add_steps(Explanation& explanation, const Program& program, const MachineRules& rules,
               const Starvation& starvation);

}  // namespace fenceline
