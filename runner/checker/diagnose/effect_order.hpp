// The one order in which the accesses of an execution take effect.
//
// ARMv8 and RISC-V are multi-copy atomic, so each execution that they allow has such an order. In it a read takes its
// thread's last write to the location if that has yet to take effect, and otherwise what memory holds.
#pragma once

#include "checker/search/axioms.hpp"

namespace fenceline::checker {

// Without the fences. It keeps program order wherever the execution leaves that free. Empty for one that is too long.
std::vector<EventId> effect_order(const Execution& execution, const Axioms& axioms);

}  // namespace fenceline::checker
