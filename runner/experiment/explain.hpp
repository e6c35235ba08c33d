// A diagnosis in the test's own names and lines, as the record keeps it.
#pragma once

#include "diagnose/diagnosis.hpp"
#include "results/record.hpp"

namespace fenceline {

// A witness, or what rules one out.
Explanation explain(const Program& program, const Model& model, SearchLimits limits = {});

// From a search that kept its witnesses, and with no further one. Empty if it has none.
std::optional<Explanation> explain_witness(const Program& program, const Model& model, const Exploration& exploration);

// The lead-in and the loop in which a thread starves, if one can.
Explanation explain_starvation(const Program& program, const Model& model, SearchLimits limits = {});

}  // namespace fenceline
