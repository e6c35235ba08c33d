// The parts of a comparison's JSON that the page builds on.
#pragma once

#include "record/comparison.hpp"
#include "record/file/json_codec.hpp"
#include "report/phrases/vocabulary.hpp"

namespace fenceline::report {

Json cell_value(const std::optional<ComparedCell>& cell);
Json comparison_value(const Comparison& comparison, Json (*machine_cell)(const std::optional<ComparedCell>&));

}  // namespace fenceline::report
