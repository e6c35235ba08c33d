// Searches for the cheapest memory orders under which a program's failure is no longer found.
#pragma once

#include "simulate/driver.hpp"

namespace fenceline::simulation {

// `found` is what the request found with no change.
ProgramRepair strengthen(const BuiltProgram& program, const Request& request, const Finding& found);

}  // namespace fenceline::simulation
