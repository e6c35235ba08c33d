// Phrases that several formats share.
#pragma once

#include "report/terminal.hpp"
#include "results/comparison.hpp"

namespace fenceline {

std::string machine_words(const MachineRecord& machine);
std::string where_words(const RunRecord& run);    // "CPUs 0,1"
std::string count_words(const RunRecord& run);    // "1,203 of 2.0M (0.060%)"
std::string verdict_label(const RunRecord& run);  // "hidden by CPU, undefined"; a deadlock comes first
std::string rate_words(const RunRecord& run);     // "31M/s", or empty for a zero
std::string cost_words(const RunRecord& run);     // "1.2 ns", or empty
// The count and the label, in the order in which a cell gives them: a deadlock leads.
Strings cell_parts(const RunRecord& run);
std::string prediction_words(const Prediction& prediction);
Tone tone_of(const RunRecord& run);

// A sentence for each label that the runs use.
Strings legend(const Results& results);
// A few sentences on what the runs taught.
Strings findings(const Results& results);

// The runs of one test under one placement.
struct Grid {
  std::vector<const RunRecord*> runs;
  Strings orders;
  Strings fences;

  bool can_deadlock() const;
  const RunRecord* at(const std::string& order, const std::string& fence) const;
};

std::vector<Grid> grids_of(const Results& results);
// What the zeros of a grid rest on; empty if it has none.
std::string zero_evidence(const Grid& grid);

constexpr const char* comparison_key =
    "Each cell counts the forbidden outcome; - means that it was not run there. Rates depend on the harness. "
    "A zero is a guarantee only if that machine's model rules the outcome out; otherwise it was just not seen.";
constexpr const char* prediction_key =
    "[Brackets] mark what the model predicts where no ARM machine ran: it is no measurement.";
// A zero always comes with its verdict. "-" for a missing cell.
std::string compared_cell_words(const std::optional<ComparedCell>& cell);
// "can fail on ARM"; empty if no model of ARM was asked.
std::string arm_outlook_words(const ComparedRow& row);
// The same in brackets, and empty if an ARM machine ran the row.
std::string predicted_cell_words(const Comparison& comparison, const ComparedRow& row);
// Who measured a machine, and what to keep in mind; empty for a plain fenceline run.
Strings provenance_of(const MachineRecord& machine);
inline std::string provenance_words(const MachineRecord& machine) { return join(provenance_of(machine), " "); }
// A sentence for each of a row's predictions that has no answer.
Strings doubts_of(const ComparedRow& row);
Strings doubts_of(const Comparison& comparison);
// The models that any row has a prediction from.
Strings predicting_models(const Comparison& comparison);

constexpr const char* loop_words = "and then this loop, for ever:";

}  // namespace fenceline
