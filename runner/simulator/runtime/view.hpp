// What happens before a point in a thread.
#pragma once

#include <algorithm>

#include "simulator/runtime/own_memory.hpp"

namespace fenceline::simulator {

// A thread's events are numbered from 1. A later thread may take over a slot, and goes on with its numbers.
struct Moment {
  std::uint32_t slot = 0;
  std::uint32_t time = 0;
};

struct View {
  List<std::uint32_t> clock;  // for each slot, its last event that happens before
  // Places in the seq_cst order.
  double rank = 0;   // the last of an operation that happens before
  double fence = 0;  // the last of a fence that does
  double floor = 0;  // the last that coherence puts before any fence from here on

  bool covers(Moment moment) const { return moment.slot < clock.size() && clock[moment.slot] >= moment.time; }

  void join(const View& other) {
    if (clock.size() < other.clock.size()) clock.resize(other.clock.size());
    for (std::size_t slot = 0; slot < other.clock.size(); ++slot)
      clock[slot] = std::max(clock[slot], other.clock[slot]);
    rank = std::max(rank, other.rank);
    fence = std::max(fence, other.fence);
    floor = std::max(floor, other.floor);
  }
};

struct ThreadViews {
  std::uint32_t slot = 0;
  View now;
  View at_release_fence;   // what its relaxed stores carry
  View for_acquire_fence;  // what its relaxed loads have brought

  Moment tick() { return {slot, ++now.clock[slot]}; }
};

}  // namespace fenceline::simulator
