// An execution as RC11 sees it: events, the store that each one reads, and the order of each location's stores.
#pragma once

#include <array>

#include "simulator/runtime/atomic_access.hpp"
#include "simulator/runtime/view.hpp"

namespace fenceline::simulator {

constexpr std::size_t most_proved_threads = 16;
constexpr int no_index = -1;

// For each slot, a time. It stands for that slot's events up to then.
struct Clock {
  std::array<std::int32_t, most_proved_threads> times{};

  bool covers(Moment moment) const { return times[moment.slot] >= static_cast<std::int32_t>(moment.time); }
  void add(Moment moment) { times[moment.slot] = std::max(times[moment.slot], static_cast<std::int32_t>(moment.time)); }
  void join(const Clock& other) {
    for (std::size_t slot = 0; slot < times.size(); ++slot) times[slot] = std::max(times[slot], other.times[slot]);
  }
  void join(const List<std::uint32_t>& others) {
    for (std::uint32_t slot = 0; slot < others.size(); ++slot) add({slot, others[slot]});
  }
};

// Its members refer to each other by index. Every event stands after its causes.
struct Graph {
  // A read-modify-write is two of these. One with no location is a fence, or marks a use of a mutex or the like.
  struct Node {
    Moment moment;
    int location = no_index;
    int store = no_index;  // that it reads or makes
    bool writes = false;
    bool is_seq_cst = false;
    int previous = no_index;            // in its thread
    int previous_elsewhere = no_index;  // the last in its thread that has another location
    Clock happens_before;               // with itself
    Clock causes;                       // likewise
  };
  struct Store {
    Word value = 0;
    View released;
    int node = no_index;    // none for the initial value
    int position = 0;       // in the location's order
    int update = no_index;  // the store of the read-modify-write that has read it
    std::uint64_t event = 0;
  };
  struct Location {
    List<int> order;
    List<int> nodes;
    OwnReleases own_releases;
  };

  // Of two accesses to one location, the lower is before the other in coherence.
  int coherence_rank(const Node& node) const { return 2 * stores[node.store].position + (node.writes ? 0 : 1); }

  List<Node> nodes;
  List<Store> stores;
  List<Location> locations;
};

}  // namespace fenceline::simulator
