// What each command shows on a terminal.
#pragma once

#include "record/check.hpp"
#include "record/comparison.hpp"
#include "report/phrases/check_words.hpp"
#include "report/phrases/meaning.hpp"
#include "report/phrases/vocabulary.hpp"
#include "report/story/narrator.hpp"
#include "report/story/program_words.hpp"
#include "report/story/repair_words.hpp"
#include "report/story/saved.hpp"
#include "report/terminal/style.hpp"

namespace fenceline::report {

Tone tone_of(const RunRecord& run);
std::string run_table(const Results& results, const Style& style);

// One run's whole histogram, with what it means.
std::string run_detail(const SavedRun& run, const Style& style);
// A row for each labelled run, with its count, verdict and cost.
std::string run_rows(const std::vector<std::pair<std::string, const RunRecord*>>& runs, const Style& style);

std::string check_table(const std::vector<CheckRecord>& checks, CheckView view, const Style& style);

std::string comparison_table(const Comparison& comparison, const Style& style);
// Rows of '#' and ' ', at half their height.
std::string qr_text(const Strings& rows, const Style& style);
// What a page with no server behind it says when its device violates the model.
std::string browser_violation_words();
// One line on a device that has just reported.
std::string arrival_line(const Results& device);

// The title, and on its line whatever keeps the repair from being a proof.
std::string repair_heading(const std::string& title, const RepairRecord& repair, const Style& style);
// What was found, and the diff.
std::string repair_text(const RepairRecord& repair, const Style& style);

// The test run before and after its repair, under each placement.
std::string before_and_after_text(const Results& results, const Style& style);

// Every step, with its line of code, and the buffers and the memory after it.
std::string explanation_text(const Explanation& explanation, const Style& style);
std::string conclusion_text(const Explanation& explanation, const Style& style);
// How to read the plain form.
std::string explanation_hint(const Explanation& explanation, const Style& style);
// A line for each step, up to the last that the outcome needs.
std::string explanation_slide(const Explanation& explanation, const Style& style);

std::string program_check_text(const ProgramCheck& check, bool with_trace, const Style& style);
std::string program_repair_text(const ProgramCheck& before, const RepairRecord& repair, const Style& style);

}  // namespace fenceline::report
