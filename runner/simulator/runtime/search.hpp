// Runs the executions that the driver asks for, and reports on them.
#pragma once

#include "simulator/runtime/explore.hpp"

namespace fenceline::simulator {

// The program's memory is wound back after each execution. `code` is where its instructions are.
Report search(const Request& request, void* (*main)(void*), const Span& code);

}  // namespace fenceline::simulator
