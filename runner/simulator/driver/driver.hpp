// Runs a built program under the runtime, and says what it found.
#pragma once

#include "simulator/driver/build.hpp"
#include "simulator/protocol/protocol.hpp"

namespace fenceline::simulator {

struct Answer {
  Report report;
  std::string output;
};

// A failure is run again in a new process, by itself. That gives its trace if `request.explains`, and shows that no
// earlier execution had a hand in it. Throws BadInput if the program dies outside the simulation.
Answer simulate(const BuiltProgram& program, const Request& request);

record::ProgramCheck check_of(const std::string& name, const BuiltProgram& program, const Request& request,
                              const Answer& given);

}  // namespace fenceline::simulator
