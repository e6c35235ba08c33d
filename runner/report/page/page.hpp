// The HTML report, which draws itself from a comparison's JSON.
#pragma once

#include "record/comparison.hpp"
#include "report/phrases/vocabulary.hpp"

namespace fenceline::report {

// `findings` lead the page, beside the comparison's differences.
std::string comparison_html(const Comparison& comparison, const Strings& findings, std::string_view last_script = "");
// What that page draws itself from, and its style sheet.
std::string page_data(const Comparison& comparison, const Strings& findings);
std::string_view page_style();

}  // namespace fenceline::report
