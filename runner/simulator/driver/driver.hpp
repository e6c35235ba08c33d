// Runs a built program under the runtime, and says what it found.
#pragma once

#include "simulator/driver/workers.hpp"

namespace fenceline::simulator {

// A program, and what has been learnt about how to run it.
struct Simulation {
  BuiltProgram program;
  Request request;
  std::vector<record::AllowedRace> allowed_races;
  ProofProgress progress;
};

// Runs the executions that the request asks for. A failure is run again in a new process, by itself. That gives its
// trace if `request.explains`, and shows that no other execution had a hand in it.
Answer simulate(Simulation& simulation);
// The trace of the one execution that the seed begins with.
record::Finding tell_output(const Simulation& simulation, std::uint64_t seed);

record::ProgramCheck check_of(const std::string& name, const Simulation& simulation, const Answer& given);

}  // namespace fenceline::simulator
