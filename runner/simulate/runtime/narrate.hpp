// Tells a traced failure in the user's own lines and names.
#pragma once

#include "simulate/runtime/execution.hpp"

namespace fenceline::simulation {

struct Naming {
  int first_number = 0;         // what is taken from a thread's number; the first to start is main
  const char* state = nullptr;  // a library test's
  std::size_t state_size = 0;
};

// Fills in the report's explanation, and its sites.
void narrate(const Ending& ending, const Trace& trace, const Naming& naming, Report& report);

}  // namespace fenceline::simulation
