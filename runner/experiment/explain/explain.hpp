// A diagnosis in the test's own names and lines, as the record keeps it.
#pragma once

#include "checker/diagnose/diagnosis.hpp"
#include "experiment/selection/selection.hpp"
#include "record/finding.hpp"
#include "record/record.hpp"

namespace fenceline::experiment {

// A witness, or what rules one out.
record::Finding explain(const language::Test& test, const checker::Model& model, checker::SearchLimits limits = {});

// With no model's name: this processor's if the test goes wrong there, or else the one that promises its behaviour.
record::Finding explain(const Job& job, const std::optional<std::string>& model, checker::SearchLimits limits);

// From a search that kept its witnesses, and with no further one. Empty if it has none.
std::optional<record::Finding> explain_witness(const language::Test& test, const checker::Model& model,
                                               const checker::Exploration& exploration);

// The lead-in and the loop in which a thread starves, if one can.
record::Finding explain_starvation(const language::Test& test, std::string_view model_name,
                                   checker::SearchLimits limits = {});

}  // namespace fenceline::experiment
