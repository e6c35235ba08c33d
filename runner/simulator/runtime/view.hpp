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

inline void join_times(List<std::uint32_t>& times, const List<std::uint32_t>& others) {
  if (times.size() < others.size()) times.resize(others.size());
  for (std::size_t slot = 0; slot < others.size(); ++slot) times[slot] = std::max(times[slot], others[slot]);
}

struct View {
  List<std::uint32_t> clock;  // for each slot, its last event that happens before
  // The same for all that has led here, through relaxed reads too. Only a proof or a BufferingWatch keeps it up.
  List<std::uint32_t> causes;
  // Places in the seq_cst order.
  double rank = 0;   // the last of an operation that happens before
  double fence = 0;  // the last of a fence that does
  double floor = 0;  // the last that coherence puts before any fence from here on

  bool covers(Moment moment) const { return moment.slot < clock.size() && clock[moment.slot] >= moment.time; }

  bool follows_from(Moment moment) const {
    return covers(moment) || (moment.slot < causes.size() && causes[moment.slot] >= moment.time);
  }

  void add_causes(const View& other) {
    join_times(causes, other.clock);
    join_times(causes, other.causes);
  }

  void join(const View& other) {
    join_times(clock, other.clock);
    join_times(causes, other.causes);
    rank = std::max(rank, other.rank);
    fence = std::max(fence, other.fence);
    floor = std::max(floor, other.floor);
  }
};

// By slot, what the last release store to one object carried. Until C++20, its thread's later stores there did so too.
using OwnReleases = Map<std::uint32_t, View>;

struct ThreadViews {
  std::uint32_t slot = 0;
  View now;
  View at_release_fence;   // what its relaxed stores carry
  View for_acquire_fence;  // what its relaxed loads have brought

  bool keeps_causes = false;

  Moment tick() { return {slot, ++now.clock[slot]}; }

  // Of a store that carries this view.
  void read(const View& released, bool is_acquire) {
    (is_acquire ? now : for_acquire_fence).join(released);
    if (keeps_causes && !is_acquire) now.add_causes(released);
  }

  // By a store that it makes now.
  View carried(bool is_release, OwnReleases* before_cpp20) const {
    View view = is_release ? now : at_release_fence;
    if (before_cpp20) {
      view.join((*before_cpp20)[slot]);
      (*before_cpp20)[slot] = view;
    }
    if (keeps_causes && !is_release) view.add_causes(now);
    return view;
  }
};

}  // namespace fenceline::simulator
