// One kernel on the engine, kept from harming the run if it comes from a user.
#pragma once

#include "experiment/run/kernels.hpp"
#include "hardware/engine/engine.hpp"
#include "record/measured_run.hpp"

namespace fenceline::experiment {

struct Measurement {
  record::MeasuredRun run;
  std::vector<hardware::SettingRecord> fruitful;
  bool crowded = false;
  bool clocks_disagree = false;
};

// Adds the counts to the run. A kernel that is not built in runs in a child process; if it crashes or hangs there,
// this throws BadInput.
Measurement measure(record::MeasuredRun run, const language::Test& test, const LoadedKernel& loaded,
                    const Topology& topology, const Placement& placement, const hardware::RunControl& control);

}  // namespace fenceline::experiment
