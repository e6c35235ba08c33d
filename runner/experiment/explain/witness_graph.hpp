// The execution graph of a finding.
#pragma once

#include "checker/diagnose/diagnosis.hpp"
#include "record/finding.hpp"
#include "record/record.hpp"

namespace fenceline::experiment {

// Of the events that tell the story, and the fences between them.
void add_graph(record::Finding& finding, const language::Test& test, const checker::Diagnosis& diagnosis);

}  // namespace fenceline::experiment
