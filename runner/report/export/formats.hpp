// The formats for other programs. Each has a file of its own.
#pragma once

#include "record/check.hpp"
#include "record/comparison.hpp"
#include "record/program_check.hpp"
#include "record/repair_record.hpp"
#include "report/phrases/check_words.hpp"

namespace fenceline::report {

std::string run_json(const Results& results);
std::string run_csv(const Results& results);
std::string run_markdown(const Results& results);
std::string run_litmus7(const Results& results);
std::string check_json(const std::vector<CheckRecord>& checks, const std::vector<ProgramCheck>& programs = {});
std::string check_csv(const std::vector<CheckRecord>& checks);
std::string check_markdown(const std::vector<CheckRecord>& checks, CheckView view);
std::string check_herd7(const std::vector<CheckRecord>& checks);
std::string comparison_json(const Comparison& comparison);
std::string comparison_csv(const Comparison& comparison);
std::string comparison_markdown(const Comparison& comparison);
std::string repair_json(const std::string& test, const RepairRecord& repair);
std::string execution_svg(const Explanation& explanation);
std::string execution_dot(const Explanation& explanation);
std::string program_repair_json(const ProgramCheck& before, const RepairRecord& repair);

}  // namespace fenceline::report
