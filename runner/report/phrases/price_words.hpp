// What a variant costs. The price while the threads share the data comes first, since that is where a fence is needed.
#pragma once

#include "report/phrases/vocabulary.hpp"

namespace fenceline::report {

constexpr const char* shared_price_key =
    "the time for one thread to run its code once, while all threads repeat theirs on the same variables";
constexpr const char* lone_price_key = "the time for all threads' code once, on one core with nothing shared";

std::string nanoseconds_words(std::optional<double> ns);  // "1.2 ns", or empty
std::string price_words(const RunRecord& run);            // "46 ns shared, 13 ns alone", or as much as is known
std::string counted_fences(const RunRecord& run);         // "no fence" or "2 seq_cst fences"
// Whole sentences that say what each figure is. Empty if the run has no price.
std::string price_sentences(const RunRecord& run);
// From one variant to a stronger one. Empty unless they have a price of the same kind.
std::string price_change_words(const RunRecord& before, const RunRecord& after);

}  // namespace fenceline::report
