// Phrases that several formats share.
#pragma once

#include "report/phrases/meaning.hpp"
#include "report/phrases/price_words.hpp"
#include "report/phrases/test_words.hpp"
#include "report/phrases/vocabulary.hpp"

namespace fenceline::report {

// In brief, it leaves out the operating system.
std::string machine_words(const MachineRecord& machine, bool in_brief = false);
// "that both threads read 0 (P0's r0 = 0 and P1's r0 = 0)", or only the state where it has no name.
std::string forbidden_words(std::string_view name, std::string_view outcome);
std::string where_words(const RunRecord& run);    // "CPUs 0 and 1"
std::string count_words(const RunRecord& run);    // "1,203 of 2.0M (0.060%)"
std::string verdict_label(const RunRecord& run);  // "fails, data race on x"; a deadlock comes first
std::string rate_words(const RunRecord& run);     // "31M/s", or empty for a zero
// "1,203 (0.060%)" or "0, guaranteed". A star stands for undefined behaviour.
std::string plain_cell_words(const RunRecord& run);
// The count and the label, in the order in which a cell gives them: a deadlock leads.
Strings cell_parts(const RunRecord& run);
// It cannot fail on the processor that ran it, but can on ARM.
bool fails_only_on_arm(const RunRecord& run);
std::string prediction_words(const Prediction& prediction);

// A sentence for each label that the runs use.
Strings legend(const Results& results);
// A few sentences on what the runs taught.
Strings findings(const Results& results, bool with_details = true);
// What a reader of the plain cells would otherwise get wrong.
Strings reading_notes(const Results& results);
// The commands to try next.
std::string next_steps(const Results& results, bool offers_details);

// The runs of one test under one placement.
struct Grid {
  std::vector<const SavedRun*> runs;
  Strings orders;
  Strings fences;

  bool can_deadlock() const;
  const SavedRun* at(const std::string& order, const std::string& fence) const;
  std::string column_title(const std::string& fence) const;  // "2 seq_cst fences"
  std::string note() const;                                  // empty unless the test has no fence to vary
};

std::vector<Grid> grids_of(const Results& results);
// What the zeros of a grid rest on; empty if it has none.
std::string zero_evidence(const Grid& grid);

constexpr const char* loop_words = "and then this loop, for ever:";

}  // namespace fenceline::report
