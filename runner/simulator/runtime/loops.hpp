// Finds the loops that make an execution too long.
#pragma once

#include "simulator/runtime/trace.hpp"

namespace fenceline::simulator {

// Those around the first thread that is in any, outermost first. Debug information has no loops, so this goes by how
// the source is indented. If it finds none, it gives the line at which a thread stands.
std::vector<record::SourcePlace> loops_around(const Map<int, List<Frame>>& whereabouts);

}  // namespace fenceline::simulator
