// When each access of an execution must happen for a processor to show it.
//
// Time goes in slots. An access takes effect a slot after whatever it must follow in another thread: the write that it
// reads, or the access that it overwrites. Within a thread, accesses take effect in program order, except where that
// would close a cycle. There the earlier one must be begun in its turn and take effect late.
#pragma once

#include <vector>

#include "checker/search/execution.hpp"

namespace fenceline::checker {

struct AccessTime {
  EventId event;
  int begins = 0;
  int takes_effect = 0;
  bool follows_full_fence = false;  // so its thread has waited for its earlier stores
};

// In the order of the events, without the fences. Empty for an execution that is too long to be aimed at.
std::vector<AccessTime> time_accesses(const Execution& execution);

}  // namespace fenceline::checker
