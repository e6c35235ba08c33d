// Phrases that several formats share.
#pragma once

#include "report/phrases/meaning.hpp"
#include "report/phrases/vocabulary.hpp"

namespace fenceline::report {

std::string machine_words(const MachineRecord& machine);
// "that both threads read 0 (0:r0=0 and 1:r0=0)", or only the state where it has no name.
std::string forbidden_words(std::string_view name, std::string_view outcome);
std::string where_words(const RunRecord& run);    // "CPUs 0,1"
std::string count_words(const RunRecord& run);    // "1,203 of 2.0M (0.060%)"
std::string verdict_label(const RunRecord& run);  // "hidden by CPU, undefined"; a deadlock comes first
std::string rate_words(const RunRecord& run);     // "31M/s", or empty for a zero
std::string cost_words(const RunRecord& run);     // "1.2 ns", or empty
// The count and the label, in the order in which a cell gives them: a deadlock leads.
Strings cell_parts(const RunRecord& run);
std::string prediction_words(const Prediction& prediction);

// A sentence for each label that the runs use.
Strings legend(const Results& results);
// A few sentences on what the runs taught.
Strings findings(const Results& results);

// The runs of one test under one placement.
struct Grid {
  std::vector<const SavedRun*> runs;
  Strings orders;
  Strings fences;

  bool can_deadlock() const;
  const SavedRun* at(const std::string& order, const std::string& fence) const;
};

std::vector<Grid> grids_of(const Results& results);
// What the zeros of a grid rest on; empty if it has none.
std::string zero_evidence(const Grid& grid);

constexpr const char* loop_words = "and then this loop, for ever:";

}  // namespace fenceline::report
