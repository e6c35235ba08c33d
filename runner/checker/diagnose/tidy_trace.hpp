// Puts the steps of a machine with store buffers into the order that is easiest to follow.
//
// It swaps only neighbours that cannot tell, so every read keeps its value. Afterwards a write waits in its buffer only
// where the execution needs that, and any other is one step.
#pragma once

#include "checker/search/abstract_machine.hpp"

namespace fenceline::checker {

// With a memory for each thread, the order stays as it is.
void tidy_trace(Witness& witness, MachineRules rules, const std::vector<Value>& initial_memory);

}  // namespace fenceline::checker
