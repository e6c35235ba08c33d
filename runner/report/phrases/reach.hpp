// How much of what the processor allows a run reached, and what part pauses had in that.
#pragma once

#include "report/phrases/vocabulary.hpp"

namespace fenceline::report {

// "saw 15 of the 16 outcomes that x86 allows". Empty if they could not be counted.
std::string reach_words(const RunRecord& run);
// Whole sentences on one run's outcomes and pauses; empty if there is nothing to say.
std::string reach_sentences(const RunRecord& run);
bool came_only_with_pauses(const RunRecord& run);

}  // namespace fenceline::report
