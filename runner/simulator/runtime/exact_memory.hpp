// Atomic objects for a proof. It lists every way in which RC11 lets an access go on from the graph so far.
//
// Coherence, atomicity and synchronisation are as in weak_memory.hpp. But no store is ever dropped, and the seq_cst
// order is never chosen: it need only exist. An access that meets the newest store adds no edge that leaves it, so that
// one is always allowed.
#pragma once

#include "simulator/runtime/graph_order.hpp"

namespace fenceline::simulator {

// How one access goes. It reads the store at this place in the location's order, or puts its own just after it.
struct Meeting {
  int position = 0;
  bool fails_spuriously = false;
};

class ExactMemory {
 public:
  explicit ExactMemory(bool is_rc11) : is_rc11_(is_rc11) { last_nodes_.fill(no_index); }

  const Graph& graph() const { return graph_; }
  // None if the bytes belong to an atomic object of another size.
  int location_of(Address address, unsigned size);
  void forget(Address address, std::size_t size);
  const Graph::Store& store_at(int location, int position) const {
    return graph_.stores[graph_.locations[location].order[position]];
  }
  int newest(int location) const { return static_cast<int>(graph_.locations[location].order.size()) - 1; }
  // The position of the last store that coherence lets a thread with this view meet.
  int oldest(int location, const View& view) const;
  bool has_seen_last_store(const ThreadViews& thread, Address address) const;

  bool writes(int location, const AtomicAccess& access, Meeting meeting) const;
  // For a position from `oldest` on.
  bool allows(const ThreadViews& thread, int location, const AtomicAccess& access, Meeting meeting);
  AtomicResult access(ThreadViews& thread, int location, const AtomicAccess& access, Meeting meeting);
  void fence(ThreadViews& thread, MemoryOrder order);
  // Around anything else that synchronises. The thread may acquire something until its next event.
  void mark(ThreadViews& thread);
  // Makes the thread read the last of the location's stores that has led to its present state, or that it knows of.
  Word catch_up(ThreadViews& thread, int location);

 private:
  int add_node(const ThreadViews& thread, Graph::Node node, const View* acquired = nullptr);
  void add_mark_if_due(ThreadViews& thread);
  int add_store(int location, int position, Graph::Store store);
  void renumber(int location);

  bool is_rc11_;
  Graph graph_;
  SeqCstOrder seq_cst_order_;
  Map<std::pair<Address, unsigned>, int> locations_;
  std::array<int, most_proved_threads> last_nodes_{};
  std::array<bool, most_proved_threads> is_mark_due_{};
  bool has_seq_cst_fence_ = false;
};

}  // namespace fenceline::simulator
