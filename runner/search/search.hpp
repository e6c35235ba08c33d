// The one way into the searches. It raises their bound until it no longer matters.
#pragma once

#include "search/abstract_machine.hpp"

namespace fenceline {

// With no axioms, it searches the machine that has these rules.
Exploration search(const FlatProgram& program, MachineRules rules, const Axioms* axioms, Goal goal,
                   SearchLimits limits);

}  // namespace fenceline
