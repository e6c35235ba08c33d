// Can a thread be kept from ever finishing a round, when every thread may repeat its body for ever?
// As in the textbooks, any other thread may also stop between two rounds, and stay out.
//
// The scheduler is weakly fair: a thread within a round takes steps again and again, every buffered store arrives in
// the end, and nothing fails spuriously for ever. In a finite graph of states, such a run is a cycle. It exists if,
// without the steps on which the victim finishes, some strongly connected component is fair.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "checker/search/abstract_machine.hpp"

namespace fenceline::checker {

struct Starvation {
  std::optional<bool> starves;
  std::string doubt;  // why there is no answer

  // The rest is a witness, if there is one.
  ThreadId victim;
  std::vector<int> staying_out;
  std::vector<TraceStep> trace;  // with no snapshots of memory
  std::size_t loop_start = 0;
  CellSet deciding_cells;  // the values of the others are not the test's
};

// The test must observe nothing.
Starvation search_starvation(FlatTest test, MachineRules rules, SearchLimits limits);

}  // namespace fenceline::checker
