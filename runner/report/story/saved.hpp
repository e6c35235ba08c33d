// From a measured run to a saved one. Every format shows the saved form, so all say the same.
#pragma once

#include "record/measured_run.hpp"
#include "report/phrases/vocabulary.hpp"

namespace fenceline::report {

SavedRun saved(const MeasuredRun& run);
Results saved(const Measurements& measured);
// For a run that is still going: brings what was saved of it before up to date.
void catch_up(Results& results, const Measurements& measured);

}  // namespace fenceline::report
