// One kernel on the engine, kept from harming the run if it comes from a user.
#pragma once

#include "engine/engine.hpp"
#include "experiment/kernels.hpp"

namespace fenceline {

struct Measurement {
  EngineResult result;
  std::optional<double> cost_ns;
};

// A kernel that is not built in runs in a child process. If it crashes or hangs there, this throws std::runtime_error.
Measurement measure(const LoadedKernel& loaded, const Topology& topology, const Placement& placement,
                    const RunControl& control, bool with_cost);

}  // namespace fenceline
