// Runs a built program under the runtime, and says what it found.
#pragma once

#include "simulate/build.hpp"
#include "simulate/protocol.hpp"

namespace fenceline::simulation {

struct Finding {
  Report report;
  std::string output;
};

// A failure is run again in a new process, by itself. That gives its trace if `request.explains`, and shows that no
// earlier execution had a hand in it. Throws std::runtime_error if the program dies outside the simulation.
Finding simulate(const BuiltProgram& program, const Request& request);

ProgramCheck check_of(const std::string& name, const BuiltProgram& program, const Request& request,
                      const Finding& finding);

}  // namespace fenceline::simulation
