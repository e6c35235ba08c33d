// Adding up: one machine's runs into a cell, and machines into columns.
#pragma once

#include "record/comparison.hpp"

namespace fenceline::record {

void add_run(std::optional<ComparedCell>& slot, const SavedRun& run, const std::optional<Judgement>& new_grounds);
// Only the counts; the verdict stays as it is.
void add_counts_of(RunRecord& total, const RunRecord& run);
// From its machines and their cells, fills in a comparison's columns, their cells and their differences.
void fold_machines(Comparison& comparison);

}  // namespace fenceline::record
