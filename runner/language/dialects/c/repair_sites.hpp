// Notes where a repair could change the file, while it is flattened. Unless the draft asks, none of these does
// anything.
#pragma once

#include "language/dialects/c/flatten.hpp"

namespace fenceline::language {

// `node` is the call, the object or the assignment that the access comes from.
void note_access(const Flattener& flat, const Node& node, const Expr& access);
void note_fence(const Flattener& flat, const Node& call, Order order);
// `is_in_braces`: its neighbours are statements of the same block.
void note_gap_after(const Flattener& flat, const CStatement& statement, bool is_in_braces);
void note_gap_at_start_of(const Flattener& flat, const CStatement& body);

}  // namespace fenceline::language
