#include "simulator/runtime/graph_order.hpp"

#include <utility>

namespace fenceline::simulator {

namespace {

using Node = Graph::Node;

bool is_seq_cst_fence(const Node& node) { return node.is_seq_cst && node.location == no_index; }

// For each access, the sum of the clocks of those that coherence puts before it.
template <class ClockOf>
List<Clock> summed_along_coherence(const Graph& graph, ClockOf clock_of) {
  List<Clock> sums(graph.nodes.size());
  List<Clock> by_rank;
  for (const Graph::Location& location : graph.locations) {
    by_rank.assign(2 * location.order.size() + 1, {});
    for (const int node : location.nodes) by_rank[graph.coherence_rank(graph.nodes[node]) + 1].join(clock_of(node));
    for (std::size_t rank = 1; rank < by_rank.size(); ++rank) by_rank[rank].join(by_rank[rank - 1]);
    for (const int node : location.nodes) sums[node] = by_rank[graph.coherence_rank(graph.nodes[node])];
  }
  return sums;
}

// Hands out each thread's nodes in turn, once all that must come before them has been handed out.
class Merger {
 public:
  Merger(const Graph& graph, const List<int>& nodes, const List<Clock>& before) : graph_(graph), before_(before) {
    for (auto node = nodes.rbegin(); node != nodes.rend(); ++node) {
      const std::uint32_t slot = graph.nodes[*node].moment.slot;
      if (slot >= left_.size()) left_.resize(slot + 1);
      left_[slot].push_back(*node);
    }
  }

  // None if there is a cycle. The same thread goes on while it can.
  int take_ready() {
    for (std::size_t i = 0; i < left_.size(); ++i)
      if (const std::size_t slot = (last_slot_ + i) % left_.size(); is_ready(slot)) return take(slot);
    return no_index;
  }

  int take_oldest() {
    const auto next = [](const List<int>& nodes) { return nodes.empty() ? INT32_MAX : nodes.back(); };
    return take(std::ranges::min_element(left_, {}, next) - left_.begin());
  }

 private:
  bool is_ready(std::size_t slot) const {
    return !left_[slot].empty() && std::ranges::none_of(left_, [&](const List<int>& nodes) {
      return !nodes.empty() && before_[left_[slot].back()].covers(graph_.nodes[nodes.back()].moment);
    });
  }

  int take(std::size_t slot) {
    const int node = left_[slot].back();
    left_[slot].pop_back();
    last_slot_ = slot;
    return node;
  }

  const Graph& graph_;
  const List<Clock>& before_;
  List<List<int>> left_;  // by slot, the next one last
  std::size_t last_slot_ = 0;
};

Clock without_itself(Clock clock, const Node& node) {
  clock.times[node.moment.slot] = static_cast<std::int32_t>(node.moment.time) - 1;
  return clock;
}

}  // namespace

// Where psc's edges begin, for an edge of scb that begins at the node.
Clock SeqCstOrder::sources_of(const Graph& graph, int node) const {
  return graph.nodes[node].is_seq_cst ? up_to(graph, node) : fixed_[node].fences;
}

// The same for the node and all before it in its thread.
Clock SeqCstOrder::up_to(const Graph& graph, int node) const {
  if (node == no_index) return {};
  Clock clock = fixed_[node].fences;
  clock.add(graph.nodes[node].moment);
  return clock;
}

void SeqCstOrder::extend(const Graph& graph) {
  for (auto index = static_cast<int>(fixed_.size()); std::cmp_less(index, graph.nodes.size()); ++index) {
    const Node& node = graph.nodes[index];
    Fixed fixed{.before = up_to(graph, node.previous)};
    const Node* arrival = node.previous_elsewhere == no_index ? nullptr : &graph.nodes[node.previous_elsewhere];
    std::array<int, most_proved_threads> departures{};
    departures.fill(no_index);
    for (int i = 0; i < index; ++i) {
      const Node& earlier = graph.nodes[i];
      if (!node.happens_before.covers(earlier.moment)) continue;
      if (is_seq_cst_fence(earlier)) fixed.fences.add(earlier.moment);
      if (node.location != no_index && earlier.location == node.location) fixed.before.join(sources_of(graph, i));
      if (arrival && arrival->happens_before.covers(earlier.moment))
        departures[earlier.moment.slot] = earlier.previous_elsewhere;
    }
    for (const int departure : departures)
      if (departure != no_index) fixed.before.join(up_to(graph, departure));
    fixed_.push_back(fixed);
  }
}

bool SeqCstOrder::exists(const Graph& graph) {
  extend(graph);
  List<Clock> before = summed_along_coherence(graph, [&](int node) { return sources_of(graph, node); });
  List<int> ranked;
  List<int> fences;
  for (int i = 0; std::cmp_less(i, graph.nodes.size()); ++i) {
    // co and fr end at a write.
    if (!graph.nodes[i].writes) before[i] = {};
    before[i].join(fixed_[i].before);
    if (graph.nodes[i].is_seq_cst) ranked.push_back(i);
    if (is_seq_cst_fence(graph.nodes[i])) fences.push_back(i);
  }
  if (!fences.empty()) {
    const List<Clock> through_eco = summed_along_coherence(graph, [&](int node) { return fixed_[node].fences; });
    for (const int fence : fences) {
      before[fence].join(fixed_[fence].fences);
      for (int i = 0; i < fence; ++i) {
        if (!graph.nodes[fence].happens_before.covers(graph.nodes[i].moment)) continue;
        before[fence].join(before[i]);
        before[fence].join(through_eco[i]);
      }
    }
  }
  Merger merger(graph, ranked, before);
  return std::ranges::all_of(ranked, [&](int /*one more*/) { return merger.take_ready() != no_index; });
}

Interleaving interleaving_of(const Graph& graph) {
  List<Clock> before = summed_along_coherence(graph, [&](int node) {
    Clock itself;
    itself.add(graph.nodes[node].moment);
    return itself;
  });
  List<int> all;
  for (const Node& node : graph.nodes) {
    before[all.size()].join(without_itself(node.causes, node));
    all.push_back(static_cast<int>(all.size()));
  }
  Merger merger(graph, all, before);
  Interleaving order;
  while (order.nodes.size() < all.size()) {
    const int ready = merger.take_ready();
    order.is_plain &= ready != no_index;
    order.nodes.push_back(ready != no_index ? ready : merger.take_oldest());
  }
  return order;
}

}  // namespace fenceline::simulator
