// The execution graph of an explanation.
#pragma once

#include "diagnose/diagnosis.hpp"
#include "results/record.hpp"

namespace fenceline {

// Of the events that tell the story, and the fences between them.
void add_graph(Explanation& explanation, const Program& program, const Diagnosis& diagnosis);

}  // namespace fenceline
