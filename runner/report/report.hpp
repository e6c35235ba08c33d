// Every way to show results. Each format has a file of its own.
#pragma once

#include "record/check.hpp"
#include "record/comparison.hpp"
#include "record/program_check.hpp"
#include "record/repair_record.hpp"
#include "report/meaning.hpp"
#include "report/narrator.hpp"
#include "report/terminal.hpp"
#include "report/vocabulary.hpp"

namespace fenceline::report {

std::string run_table(const Results& results, const Style& style);
std::string run_json(const Results& results);
std::string run_csv(const Results& results);
std::string run_markdown(const Results& results);
std::string run_litmus7(const Results& results);

// One run's whole histogram, with what it means.
std::string run_detail(const RunRecord& run, const Style& style);
// A row for each labelled run, with its count, verdict and cost.
std::string run_rows(const std::vector<std::pair<std::string, const RunRecord*>>& runs, const Style& style);

std::string check_table(const std::vector<CheckRecord>& checks, const Style& style);
std::string check_json(const std::vector<CheckRecord>& checks, const std::vector<ProgramCheck>& programs = {});
// For the formats that have no place for it: where a search was cut short.
Strings limit_warnings(const std::vector<CheckRecord>& checks);
std::string check_herd7(const std::vector<CheckRecord>& checks);

std::string comparison_table(const Comparison& comparison, const Style& style);
std::string comparison_json(const Comparison& comparison);
std::string comparison_csv(const Comparison& comparison);
std::string comparison_markdown(const Comparison& comparison);
// `findings` lead the page, beside the comparison's differences.
std::string comparison_html(const Comparison& comparison, const Strings& findings, std::string_view last_script = "");
// What that page draws itself from, and its style sheet.
std::string page_data(const Comparison& comparison, const Strings& findings);
std::string_view page_style();

// Rows of '#' and ' ', at half their height.
std::string qr_text(const Strings& rows, const Style& style);
// What a page with no server behind it says when its device violates the model.
std::string browser_violation_words();
// One line on a device that has just reported.
std::string arrival_line(const Results& device);

// The title, and on its line whatever keeps the repair from being a proof.
std::string repair_heading(const std::string& title, const RepairRecord& repair, const Style& style);
// Where a repair for one processor does not hold; empty if that is nowhere that we know of.
std::string repair_warning(const RepairRecord& repair);
// What was found, and the diff.
std::string repair_text(const RepairRecord& repair, const Style& style);
std::string repair_summary(const RepairRecord& repair);
std::string repair_json(const std::string& test, const RepairRecord& repair);

// The test run before and after its repair, under each placement.
std::string before_and_after_text(const Results& results, const Style& style);

// Every step, with the buffers and the memory after it.
std::string explanation_text(const Explanation& explanation, const Style& style);
// The threads side by side, with only the steps that matter. With a title above it, two threads fit in 30 lines.
std::string explanation_slide(const Explanation& explanation, const Style& style);
std::string execution_svg(const Explanation& explanation);
std::string execution_dot(const Explanation& explanation);

// Why simulation has no answer, and what it could not see.
std::string stop_words(const ProgramCheck& check);
Strings cautions_of(const ProgramCheck& check);
// What simulation found, and how much it tried.
std::string program_check_words(const ProgramCheck& check);
std::string program_check_text(const ProgramCheck& check, bool with_trace, const Style& style);
std::string program_repair_words(const ProgramCheck& before, const RepairRecord& repair);
std::string program_repair_json(const ProgramCheck& before, const RepairRecord& repair);
std::string program_repair_text(const ProgramCheck& before, const RepairRecord& repair, const Style& style);

}  // namespace fenceline::report
