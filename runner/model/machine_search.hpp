// Visits every state of an abstract machine, breadth first, so that a witness is a shortest one.
#pragma once

#include "model/abstract_machine.hpp"

namespace fenceline {

Exploration search_machine(const FlatProgram& program, MachineRules rules, Goal goal, SearchLimits limits);

}  // namespace fenceline
