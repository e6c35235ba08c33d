// Turns a machine's moves into a witness: the steps, and the graph of who read from whom.
#pragma once

#include "checker/search/abstract_machine.hpp"

namespace fenceline::checker {

Witness replay(const FlatTest& test, const AbstractMachine& machine, const std::vector<Move>& moves,
               const State& outcome);

}  // namespace fenceline::checker
