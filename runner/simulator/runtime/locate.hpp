// Picks the steps that matter in a traced failure, and finds the user's own lines and names for them.
#pragma once

#include "simulator/runtime/execution.hpp"

namespace fenceline::simulator {

struct Naming {
  int first_number = 0;         // what is taken from a thread's number; the first to start is main
  const char* state = nullptr;  // a library test's
  std::size_t state_size = 0;
  std::string own_folder;  // if it is given, steps in files from elsewhere are told by the line that called them
};

// Fills in how the report failed, its steps, its sites and its racers.
void locate(const Ending& ending, const Trace& trace, const Naming& naming, Report& report);

}  // namespace fenceline::simulator
