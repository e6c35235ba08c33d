// The part of a record that needs no test, shared by the command line and the library.
#pragma once

#include "hardware/engine/engine.hpp"
#include "record/measured_run.hpp"

namespace fenceline::experiment {

// Without the compiler.
record::MachineRecord this_machine();

// Empty if no setting gave a forbidden outcome.
std::optional<record::BestSetting> best_setting_of(const std::vector<hardware::SettingRecord>& fruitful,
                                                   const Strings& cell_names,
                                                   const std::vector<hardware::PausePoint>& points = {});

// Adds to the run's seconds. States with the same text count as one.
void record_engine_result(record::RunRecord& run, const Placement& placement, const hardware::EngineResult& result,
                          const std::function<record::Outcome(const hardware::RawState&)>& outcome_of);

}  // namespace fenceline::experiment
