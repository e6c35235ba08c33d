// What the live page draws, as JSON. page/types.d.ts gives its shape.
#pragma once

#include "experiment/live/live_run.hpp"
#include "record/file/json_codec.hpp"
#include "record/play.hpp"

namespace fenceline::app {

// Measurements by others: the published ones, and those of the phones that `serve` has saved.
using OthersResults = std::vector<record::Results>;

// `listings` is this machine's code for each thread, or nothing while that is being compiled.
record::Json code_value(const experiment::Job& job, const Strings& listings);
record::Json counts_value(const record::MeasuredRun& run);
record::Json processors_value(const experiment::Job& job, const experiment::LiveRun& live, const OthersResults& others);
// Null if no model has a witness.
record::Json witness_value(const record::MeasuredRun& run);
record::Json play_value(const record::Play& play, std::string_view model);

}  // namespace fenceline::app
