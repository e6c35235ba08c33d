// A student's own way through an abstract machine.
#pragma once

#include "record/finding.hpp"
#include "record/record.hpp"

namespace fenceline::record {

struct Play {
  MachineShape machine;
  std::vector<std::vector<Binding>> start;  // the buffers and the memory before the first step
  std::vector<Step> steps;
  std::vector<Step> options;                // what can happen next
  std::optional<Outcome> outcome;           // once every thread has finished and every buffer is empty
  std::optional<bool> can_reach_forbidden;  // from the start, by any choices
};

}  // namespace fenceline::record
