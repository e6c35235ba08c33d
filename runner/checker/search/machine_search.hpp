// Visits every state of an abstract machine, breadth first, so that a witness is a shortest one.
#pragma once

#include "checker/search/abstract_machine.hpp"
#include "checker/search/work_meter.hpp"

namespace fenceline::checker {

// A loop may leave `extra_room` stores in a buffer. If one would leave more, the result says that it met its bound.
Exploration search_machine(const FlatTest& test, MachineRules rules, Goal goal, int extra_room, Shortcuts shortcuts,
                           WorkMeter& meter);

}  // namespace fenceline::checker
