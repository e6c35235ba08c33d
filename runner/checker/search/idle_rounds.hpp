// When rounds of a loop are idle, so that the graph search may leave them out.
//
// Rounds are idle if, whatever the thread does next, the execution without them is allowed whenever the one with them
// is, and ends in the same state. Every state is then reached by an execution with no idle round: take any, and remove
// idle rounds until none is left.
//
// The same state needs the same values: the live registers are as before, and every write left its cell as it was, so
// whoever read it can read the write before it. To be allowed, the shorter execution must have no ordering that the
// longer one lacks. Taking events away takes their orderings away, and adds one only where the rounds left something
// behind for later events:
//
// - A register no longer depends on a read that it depended on. A later read of the same write is as good as that read.
// - An exclusive reservation was taken or lost, and a store may still use it.
// - An RCU read-side critical section that was open was closed, even if another was opened.
// - The thread wrote a cell, and may now read it early from its own write. That frees it from nothing if the write's
//   read acquired, or if its own last write was the same.
//
// Such a round is kept. But if the next round repeats it, event for event, that one leaves the same things behind
// again, so one of the two is idle. A loop that does neither meets the bound on retries, and nothing is proved.
#pragma once

#include "checker/search/symbolic_thread.hpp"

namespace fenceline::checker {

// Those from `start` up to where the thread stands.
struct Rounds {
  const Loop& loop;
  const RoundStart& start;
  std::optional<EventId> repeats_after;  // for one round: the event before the previous one, if that changed no value
};

// For rounds that changed no value.
bool leave_nothing_behind(const Rounds& rounds, const SymbolicThread& thread, const ThreadCode& code);

}  // namespace fenceline::checker
