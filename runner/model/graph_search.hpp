// Builds every candidate execution of a program, and keeps those that a model's axioms accept.
#pragma once

#include "model/exploration.hpp"

namespace fenceline {

Exploration search_graphs(const FlatProgram& program, const Axioms& axioms, Goal goal, SearchLimits limits);

}  // namespace fenceline
