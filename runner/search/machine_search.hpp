// Visits every state of an abstract machine, breadth first, so that a witness is a shortest one.
#pragma once

#include "search/abstract_machine.hpp"
#include "search/work_meter.hpp"

namespace fenceline {

// A loop may leave `extra_room` stores in a buffer. If one would leave more, the result says that it met its bound.
Exploration search_machine(const FlatProgram& program, MachineRules rules, Goal goal, int extra_room, WorkMeter& meter);

}  // namespace fenceline
