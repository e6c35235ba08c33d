// Shares one search among processes of the program, one for each CPU.
#pragma once

#include <functional>

#include "simulator/driver/build.hpp"
#include "simulator/protocol/protocol.hpp"

namespace fenceline::simulator {

struct Answer {
  Report report;
  std::string errors;  // the end of what it wrote to stderr, if the request explains
};

// Called a few times a second during a proof, with its executions so far and a guess at the share that those are.
using ProofProgress = std::function<void(std::uint64_t executions, double share)>;

// The search ends at the lowest-numbered execution that fails, so the number of processes does not change the answer.
// Throws BadInput if the program dies outside the simulation.
Answer ask(const BuiltProgram& program, const Request& request, int most_processes, const ProofProgress& progress = {});

}  // namespace fenceline::simulator
