// Builds every candidate execution of a program, and keeps those that a model's axioms accept.
#pragma once

#include "search/work_meter.hpp"

namespace fenceline {

// A loop is cut off when it has been retried more often than this.
Exploration search_graphs(const FlatProgram& program, const Axioms& axioms, Goal goal, int most_retries,
                          WorkMeter& meter);

}  // namespace fenceline
