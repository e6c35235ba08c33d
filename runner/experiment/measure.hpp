// One kernel on the engine, kept from harming the run if it comes from a user.
#pragma once

#include "engine/engine.hpp"
#include "experiment/kernels.hpp"
#include "results/record.hpp"

namespace fenceline {

struct Measurement {
  RunRecord run;
  std::vector<SettingRecord> fruitful;
  bool crowded = false;
  bool clocks_disagree = false;
};

// Adds the counts to the run. A kernel that is not built in runs in a child process; if it crashes or hangs there,
// this throws std::runtime_error.
Measurement measure(RunRecord run, const Program& program, const LoadedKernel& loaded, const Topology& topology,
                    const Placement& placement, const RunControl& control, bool with_cost);

}  // namespace fenceline
