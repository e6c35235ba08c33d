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

// Two accesses of one thread that took effect out of order.
struct Reordering {
  EventId earlier;
  EventId later;
};

// The program-order edges of the cycle that took effect the other way round or, in a witness that has no times, that
// the axioms do not keep. C++ does not speak of either, and gives none.
std::vector<Reordering> find_reorderings(const Witness& witness, const std::vector<CycleEdge>& cycle,
                                         const Axioms* axioms);

}  // namespace fenceline::checker
