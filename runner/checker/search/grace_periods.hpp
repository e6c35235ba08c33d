// RCU in the graph search. Linux's model speaks only of grace periods that end. One that does not is a deadlock, and it
// is possible exactly when some reader stays in a critical section for ever.
#pragma once

#include "checker/search/execution.hpp"

namespace fenceline::checker {

// What a run of ops does to the depth of read-side critical sections.
struct SectionChange {
  int depth = 0;
  int lowest = 0;

  void add(const Op& op);
  bool operator==(const SectionChange&) const = default;
};

bool is_grace_period(const Op& op);
// False if every critical section runs straight to its end.
bool may_stay_in_a_section(const FlatTest& test);
// For a thread that repeats its events after `idle_after` for ever; it has none if it has stopped.
bool stays_in_a_section(const Events& events, ThreadId thread, EventId idle_after);

}  // namespace fenceline::checker
