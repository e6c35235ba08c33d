// Why an execution is not sequentially consistent.
#pragma once

#include "checker/search/exploration.hpp"

namespace fenceline::checker {

struct CycleEdge {
  enum class Kind : std::uint8_t { program_order, reads_from, coherence, from_read };

  Kind kind = Kind::program_order;
  EventId from;
  EventId to;
};

// A shortest cycle of "must come before". Empty if some interleaving of the threads gives this execution.
std::vector<CycleEdge> shortest_cycle(const Execution& execution);

// Two accesses of one thread that took effect out of order, and the least that C needs to keep them in it.
struct Reordering {
  EventId earlier;
  EventId later;
  Order need = Order::seq_cst;
};

// The program-order edges of the cycle that nothing holds in order. A machine's witness needs no axioms.
std::vector<Reordering> find_reorderings(const Witness& witness, const std::vector<CycleEdge>& cycle,
                                         const Axioms* axioms);

}  // namespace fenceline::checker
