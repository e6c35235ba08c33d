// The strongly connected components of a graph.
#pragma once

#include <cstdint>
#include <vector>

namespace fenceline::checker {

// For each node, the number of its component.
std::vector<std::uint32_t> strong_components(const std::vector<std::vector<std::uint32_t>>& successors);

}  // namespace fenceline::checker
