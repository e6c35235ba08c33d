// What `demo` says between the code, the runs and the repairs.
#pragma once

#include "record/check.hpp"
#include "record/repair_record.hpp"
#include "report/phrases/vocabulary.hpp"
#include "report/terminal/style.hpp"

namespace fenceline::report {

// Of a check under sc.
std::string textbook_words(const CheckRecord& sc, std::string_view forbidden_outcome);
constexpr const char* no_fence_helps_words =
    "No fence can help, here or on ARM: the program goes wrong with no reordering at all. The algorithm itself has to "
    "change.";
// A repair for one processor, with a warning where it does not hold.
std::string partial_repair_text(const RepairRecord& repair, const Style& style);
std::string same_repair_words(const Strings& processors);
std::string language_repair_title(const RepairRecord& repair);
std::string price_text(const RunRecord& before, const RunRecord& after, const Style& style);

}  // namespace fenceline::report
