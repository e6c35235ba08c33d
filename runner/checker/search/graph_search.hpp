// Builds every candidate execution of a test, and keeps those that a model's axioms accept.
#pragma once

#include "checker/search/work_meter.hpp"

namespace fenceline::checker {

// A loop is cut off when it has been retried more often than this.
Exploration search_graphs(const FlatTest& test, const Axioms& axioms, Goal goal, int most_retries, Shortcuts shortcuts,
                          WorkMeter& meter);

}  // namespace fenceline::checker
