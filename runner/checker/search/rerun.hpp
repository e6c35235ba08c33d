// Runs one thread of a partial execution again, alone, as if some of its reads had given other values.
#pragma once

#include <functional>
#include <map>

#include "checker/search/partial_execution.hpp"

namespace fenceline::checker {

using OtherValues = std::map<EventId, Value>;  // by the read's event

enum class Fate : std::uint8_t {
  kept,
  lost,     // the thread ends, or waits for ever, without it
  unclear,  // the thread faults, or runs too long to tell
};

// Whether the thread would still write this value to this cell. The write stands at `position`, or is about to.
Fate fate_of_write(const PartialExecution& partial, const Event& write, EventId position, const OtherValues& other);

// Where a thread's next access would go, and by which way through the code the thread would get there.
struct Approach {
  std::uint64_t path = 0;
  CellId cell;
};

std::optional<Approach> approach_to_next_access(const PartialExecution& partial, ThreadId thread,
                                                const OtherValues& other);

}  // namespace fenceline::checker
