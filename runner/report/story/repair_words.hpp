// What `fix` found for a test, in words.
#pragma once

#include "record/repair_record.hpp"
#include "report/phrases/vocabulary.hpp"

namespace fenceline::report {

std::string repair_summary(const RepairRecord& repair);
// Where a repair for one processor does not hold; empty if that is nowhere that we know of.
std::string repair_warning(const RepairRecord& repair);

}  // namespace fenceline::report
