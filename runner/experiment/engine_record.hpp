// The part of a record that needs no program, shared by the command line and the library.
#pragma once

#include "engine/engine.hpp"
#include "results/record.hpp"

namespace fenceline {

// Without the compiler.
MachineRecord this_machine();

// Adds to the run's seconds. States with the same text count as one.
void record_engine_result(RunRecord& run, const Placement& placement, const EngineResult& result,
                          const Strings& cell_names, const std::function<Outcome(const RawState&)>& outcome_of);

}  // namespace fenceline
