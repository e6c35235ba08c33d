// A witness in the test's own source lines, or what rules one out.
#pragma once

#include "model/models.hpp"
#include "results/record.hpp"

namespace fenceline {

// The processor's model if the program goes wrong there; otherwise the one that promises its behaviour.
const Model& telling_model(const Program& program, const Model& processor, SearchLimits limits);

Explanation explain(const Program& program, const Model& model, SearchLimits limits = {});

// From a search that kept its witnesses. Empty if it has none.
std::optional<Explanation> explain_witness(const Program& program, const Model& model, const Exploration& exploration);

}  // namespace fenceline
