// Total orders of a graph's events: the one that seq_cst asks for, and the one that tells an execution best.
//
// RC11 (Lahav et al., PLDI 2017) asks that this has no cycle, where F is a seq_cst fence and S any seq_cst event:
//
//   scb = sb | sb-elsewhere ; hb ; sb-elsewhere | hb-same-location | co | fr
//   psc = (S | F ; hb?) ; scb ; (S | hb? ; F)  |  F ; (hb | hb ; eco ; hb) ; F
//
// It includes sb, so all that must come before an event fits in a Clock.
#pragma once

#include "simulator/runtime/graph.hpp"

namespace fenceline::simulator {

class SeqCstOrder {
 public:
  bool exists(const Graph& graph);
  // For nodes that have been taken back.
  void keep_first(std::size_t nodes) { fixed_.resize(std::min(nodes, fixed_.size())); }

 private:
  // What later events cannot change.
  struct Fixed {
    Clock fences;  // the seq_cst fences that happen before
    Clock before;  // what scb puts first, apart from co and fr
  };

  void extend(const Graph& graph);
  Clock sources_of(const Graph& graph, int node) const;
  Clock up_to(const Graph& graph, int node) const;

  List<Fixed> fixed_;
};

struct Interleaving {
  List<int> nodes;
  bool is_plain = true;  // every read has the latest store, and every store goes last
};

// It keeps causes first, and is plain if any order is.
Interleaving interleaving_of(const Graph& graph);

}  // namespace fenceline::simulator
