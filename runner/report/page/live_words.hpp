// The sentences of the live page.
#pragma once

#include "record/comparison.hpp"
#include "record/measured_run.hpp"
#include "record/play.hpp"
#include "report/phrases/vocabulary.hpp"

namespace fenceline::report {

// The outcome's own name, or its state read aloud: "P0's r0 = 1 and x = 2".
std::string outcome_words(const Outcome& outcome);
// "can fail here", of one processor's model.
std::string outlook_words(const Prediction& prediction);
// What others have measured of one variant on one family of processors; empty if nobody has.
std::string others_counts_words(const std::vector<const RunRecord*>& runs, std::string_view kind_of_machine);
// The verdict's sentences. A starved zero is not offered.
std::string live_meaning(const MeasuredRun& run);

// The steps so far as an explanation, whose conclusion says how the play has ended, if it has.
Explanation tell_play(const Play& play, std::string_view model);
// What the buffers and the memory hold before the first step.
Strings start_words(const Play& play);
// It names the line or the store, and does not give away what a load will read.
std::string option_words(const Step& option);

}  // namespace fenceline::report
