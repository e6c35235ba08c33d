// The atomics that should have ordered the two accesses of a data race.
#pragma once

#include <vector>

#include "simulator/runtime/trace.hpp"

namespace fenceline::simulator {

// A store after the first access, which the other thread read before the second. With a release and an acquire, the
// first access would happen before the second.
struct WeakLink {
  const Event* store = nullptr;
  const Event* load = nullptr;
  bool lacks_release = false;
  bool lacks_acquire = false;
};

// A trace does not say which store a load read, so it is taken to be the latest of which this is true.
bool could_read_from(const Event& load, const Event& store);

// Of several, the one that lacks least, and then the latest. The events stand in the order in which they happened.
std::optional<WeakLink> find_weak_link(const std::vector<const Event*>& events, const Event& earlier,
                                       const Event& later);

}  // namespace fenceline::simulator
