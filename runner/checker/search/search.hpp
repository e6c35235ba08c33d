// The one way into the searches. It raises their bound until it no longer matters.
#pragma once

#include "checker/search/abstract_machine.hpp"

namespace fenceline::checker {

// With no axioms, it searches the machine that has these rules.
Exploration search(const FlatTest& test, MachineRules rules, const Axioms* axioms, Goal goal, SearchLimits limits);

}  // namespace fenceline::checker
