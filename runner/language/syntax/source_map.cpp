#include "language/syntax/source_map.hpp"

#include "base/support/lookup.hpp"

namespace fenceline::language {

namespace {

const Marks& marks_at(const SourceMap& map, Edge edge) { return (edge.is_end ? map.ends : map.starts).at(edge.offset); }

std::optional<Located> locate_in(const SourceMap& map, const std::vector<Edge>& edges, int context) {
  Located located{.macro = map.macros[context]};
  for (const Edge edge : edges) {
    const Mark* mark = find_first(marks_at(map, edge), [&](const Mark& known) { return known.context == context; });
    if (!mark) return std::nullopt;
    located.offsets.push_back(mark->offset);
  }
  return located;
}

}  // namespace

std::optional<Located> locate(const SourceMap& map, const std::vector<Edge>& edges) {
  if (map.starts.empty()) {
    Located unmoved;
    for (const Edge edge : edges) unmoved.offsets.push_back(edge.offset);
    return unmoved;
  }
  // A token's marks run from the innermost expansion outwards, and the outermost place touches least.
  std::optional<Located> best;
  for (const Mark& mark : marks_at(map, edges.front())) {
    std::optional<Located> located = locate_in(map, edges, mark.context);
    if (located && (!best || located->macro.empty() || !best->macro.empty())) best = std::move(located);
  }
  return best;
}

}  // namespace fenceline::language
