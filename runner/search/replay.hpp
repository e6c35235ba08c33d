// Turns a machine's moves into a witness: the steps, and the graph of who read from whom.
#pragma once

#include "search/abstract_machine.hpp"

namespace fenceline {

Witness replay(const FlatProgram& program, const AbstractMachine& machine, const std::vector<Move>& moves,
               const State& outcome);

}  // namespace fenceline
