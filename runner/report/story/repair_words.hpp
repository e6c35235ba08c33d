// What `fix` found for a test, in words.
#pragma once

#include "record/repair_record.hpp"
#include "report/phrases/vocabulary.hpp"

namespace fenceline::report {

constexpr const char* unsaved_repair_words = "No file was changed; -o FILE saves the repaired test.";

std::string repair_summary(const RepairRecord& repair);
// Where a repair for one processor does not hold; empty if that is nowhere that we know of.
std::string repair_warning(const RepairRecord& repair);

}  // namespace fenceline::report
