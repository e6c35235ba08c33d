#include "checker/search/components.hpp"

#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/strong_components.hpp>
#include <utility>

namespace fenceline::checker {

std::vector<std::uint32_t> strong_components(const std::vector<std::vector<std::uint32_t>>& successors) {
  using Graph = boost::compressed_sparse_row_graph<boost::directedS, boost::no_property, boost::no_property,
                                                   boost::no_property, std::uint32_t>;
  const auto size = static_cast<std::uint32_t>(successors.size());
  std::vector<std::pair<std::uint32_t, std::uint32_t>> edges;
  for (std::uint32_t from = 0; from < size; ++from)
    for (const std::uint32_t to : successors[from]) edges.emplace_back(from, to);
  const Graph graph(boost::edges_are_sorted, edges.begin(), edges.end(), size);
  std::vector<std::uint32_t> component(size);
  boost::strong_components(graph,
                           boost::make_iterator_property_map(component.begin(), get(boost::vertex_index, graph)));
  return component;
}

}  // namespace fenceline::checker
