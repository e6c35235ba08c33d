// Phrases that the formats of a comparison share.
#pragma once

#include "record/comparison.hpp"
#include "report/phrases/vocabulary.hpp"
#include "report/phrases/wording.hpp"

namespace fenceline::report {

constexpr const char* comparison_key =
    "Each cell counts the forbidden outcome; - means that it was not run there. Rates depend on the harness. "
    "For several machines it says how many saw it, and the median rate of those. "
    "A zero is a guarantee only if that machine's model rules the outcome out; otherwise it was just not seen.";
constexpr const char* prediction_key =
    "[Brackets] mark what the model predicts where no ARM machine ran: it is no measurement.";
// A zero always comes with its verdict. "-" for a missing cell.
std::string compared_cell_words(const Comparison& comparison, const ComparedRow& row, std::size_t column);
// "3 of 5, median 12%".
std::string spread_words(const Spread& spread);
// "can fail on ARM"; empty if no model of ARM was asked.
std::string arm_outlook_words(const ComparedRow& row);
// The same in brackets, and empty if an ARM machine ran the row.
std::string predicted_cell_words(const Comparison& comparison, const ComparedRow& row);
// Who measured a machine, and what to keep in mind; empty for a plain fenceline run.
Strings provenance_of(const ComparedMachine& compared);
std::string shortfall_words(const Shortfall& shortfall);
// With its shortfalls among its cautions.
MachineRecord worded(const ComparedMachine& compared);
// With a meaning that fits all its runs.
SavedRun worded(const ComparedCell& cell);
Strings differences_of(const Comparison& comparison);
inline std::string provenance_words(const ComparedMachine& machine) { return join(provenance_of(machine), " "); }
// A sentence for each of a row's predictions that has no answer.
Strings doubts_of(const ComparedRow& row);
Strings doubts_of(const Comparison& comparison);
// Where a count with pauses stands beside one of litmus7's: the part of it that is like for like.
Strings like_for_like(const Comparison& comparison);
// The models that any row has a prediction from.
Strings predicting_models(const Comparison& comparison);

}  // namespace fenceline::report
