// An execution graph, as SVG and for Graphviz.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "base/support/lookup.hpp"
#include "report/export/formats.hpp"

namespace fenceline::report {
namespace {

struct Ink {
  std::string_view name;
  std::string_view colour;
  std::string_view meaning;
};

// herd7's colours, a little darker for a projector.
constexpr std::array<Ink, 4> inks{{{"po", "#333333", "program order"},
                                   {"rf", "#c62828", "reads from"},
                                   {"co", "#1565c0", "coherence"},
                                   {"fr", "#b26a00", "from-read"}}};

constexpr double thread_spacing = 330;
constexpr double row_height = 72;
constexpr double half_width = 92;
constexpr double half_height = 15;
constexpr double top = 72;

struct Point {
  double x = 0;
  double y = 0;
};

// A result file may say anything.
bool is_drawable(const Explanation& explanation, const GraphEdge& edge) {
  const auto is_node = [&](int node) { return node >= 0 && node < count_of(explanation.nodes); };
  return is_node(edge.from) && is_node(edge.to) && edge.from != edge.to && find_named(inks, edge.relation);
}

std::string xml_text(std::string_view text) {
  return replace_all(replace_all(replace_all(printable(text), "&", "&amp;"), "<", "&lt;"), ">", "&gt;");
}
std::string dot_text(std::string_view text) {
  return replace_all(replace_all(printable(text), "\\", "\\\\"), "\"", "\\\"");
}

std::map<int, std::vector<int>> nodes_by_thread(const Explanation& explanation) {
  std::map<int, std::vector<int>> threads;
  for (int node = 0; node < count_of(explanation.nodes); ++node)
    threads[explanation.nodes[node].thread].push_back(node);
  return threads;
}

std::string cycle_words(const Explanation& explanation) {
  return std::ranges::any_of(explanation.edges, &GraphEdge::in_cycle)
             ? "Thick edges: the cycle that no interleaving allows."
             : "There is no cycle.";
}

struct Route {
  std::string path;
  Point label;
};

// An edge that skips a thread runs between the columns and between the rows, where there is no box.
Route route_round_boxes(Point from, Point to, double side) {
  const double gutter = (thread_spacing - 2 * half_width) / 2;
  const double lane = from.y - side * (row_height / 2 - 6);
  const Point turn{from.x + side * gutter * 0.6, lane};
  const double last_turn = to.x - side * gutter * 0.6;
  return {fmt::format("M{:.0f} {:.0f}L{:.0f} {:.0f}H{:.0f}L{:.0f} {:.0f}", from.x, from.y, turn.x, turn.y, last_turn,
                      to.x, to.y),
          {turn.x + side * gutter / 2, lane + 4}};
}

Route route_of(const GraphEdge& edge, Point from, Point to) {
  Point bend{(from.x + to.x) / 2, (from.y + to.y) / 2};
  if (edge.relation == "po") {
    from.y += half_height;
    to.y -= half_height;
  } else if (from.x == to.x) {
    from.x = to.x = from.x - half_width;
    bend.x = from.x - 56;
  } else {
    // The two directions keep apart.
    const double side = from.x < to.x ? 1 : -1;
    bend.y -= side * 12;
    from = {from.x + side * half_width, from.y - side * 5};
    to = {to.x - side * half_width, to.y - side * 5};
    if (std::abs(to.x - from.x) > thread_spacing) return route_round_boxes(from, to, side);
  }
  return {fmt::format("M{:.0f} {:.0f}Q{:.0f} {:.0f} {:.0f} {:.0f}", from.x, from.y, bend.x, bend.y, to.x, to.y),
          {0.49 * from.x + 0.42 * bend.x + 0.09 * to.x + (edge.relation == "po" ? 16 : 0),
           0.49 * from.y + 0.42 * bend.y + 0.09 * to.y + 4}};
}

std::string svg_edge(const GraphEdge& edge, Point from, Point to) {
  const auto [path, label] = route_of(edge, from, to);
  return fmt::format(
      "<g class='{0}{1}'><path d='{2}' fill='none' stroke='{3}' stroke-width='{4}' marker-end='url(#{0})'/>"
      "<text x='{5:.0f}' y='{6:.0f}' fill='{3}' stroke='white' stroke-width='5' paint-order='stroke'>{0}</text></g>\n",
      edge.relation, edge.in_cycle ? " cycle" : "", path, find_named(inks, edge.relation)->colour,
      edge.in_cycle ? 4 : 1.2, label.x, label.y);
}

}  // namespace

// The threads are columns, so there is no layout to search for.
std::string execution_svg(const Explanation& explanation) {
  std::vector<Point> centres(explanation.nodes.size());
  std::string body;
  Point size{0, top};
  for (const auto& [thread, nodes] : nodes_by_thread(explanation)) {
    Point centre{size.x + thread_spacing / 2, top};
    body += fmt::format("<text x='{}' y='26' font-weight='bold'>{}</text>\n", centre.x, thread_name(thread));
    for (const int node : nodes) {
      centres[node] = centre;
      const std::string& label = explanation.nodes[node].label;
      body += fmt::format(
          "<rect x='{}' y='{}' width='{}' height='{}' rx='6' fill='#f4f4f4' stroke='#777'/><text x='{}' "
          "y='{}'{}>{}</text>\n",
          centre.x - half_width, centre.y - half_height, 2 * half_width, 2 * half_height, centre.x, centre.y + 5,
          label.size() > 22 ? " textLength='176' lengthAdjust='spacingAndGlyphs'" : "", xml_text(label));
      centre.y += row_height;
    }
    size = {size.x + thread_spacing, std::max(size.y, centre.y)};
  }
  for (const GraphEdge& edge : explanation.edges)
    if (is_drawable(explanation, edge)) body += svg_edge(edge, centres[edge.from], centres[edge.to]);

  std::string key;
  for (const Ink& ink : inks) {
    body += fmt::format(
        "<marker id='{}' markerUnits='userSpaceOnUse' markerWidth='13' markerHeight='12' refX='11' refY='6' "
        "orient='auto'><path d='M0 0L13 6L0 12z' fill='{}'/></marker>\n",
        ink.name, ink.colour);
    key += fmt::format("<tspan dx='12' fill='{}'>{}: {}</tspan>", ink.colour, ink.name, ink.meaning);
  }
  size.x = std::max(size.x, 2 * thread_spacing);
  return fmt::format(
      "<svg xmlns='http://www.w3.org/2000/svg' width='{0}' height='{1}' viewBox='0 0 {0} {1}' font-family='sans-serif' "
      "font-size='15' text-anchor='middle'>\n"
      "<title>{2}</title>\n<rect width='100%' height='100%' fill='white'/>\n{3}<text x='{4}' y='{5}'>{6}</text>\n<text "
      "x='{4}' y='{7}'>{8}</text>\n</svg>\n",
      size.x, size.y + 24, xml_text(explanation.headline), body, size.x / 2, size.y - 14, key, size.y + 10,
      cycle_words(explanation));
}

std::string execution_dot(const Explanation& explanation) {
  std::string text =
      fmt::format("digraph execution {{\n  label=\"{}\";\n  node [shape=box];\n", cycle_words(explanation));
  for (const auto& [thread, nodes] : nodes_by_thread(explanation)) {
    text += fmt::format("  subgraph cluster_{0} {{\n    label=\"P{0}\";\n", thread);
    for (const int node : nodes)
      text += fmt::format("    e{} [label=\"{}\"];\n", node, dot_text(explanation.nodes[node].label));
    text += "  }\n";
  }
  for (const GraphEdge& edge : explanation.edges)
    if (is_drawable(explanation, edge))
      text += fmt::format("  e{0} -> e{1} [label=\"{2}\", color=\"{3}\", fontcolor=\"{3}\"{4}{5}];\n", edge.from,
                          edge.to, edge.relation, find_named(inks, edge.relation)->colour,
                          edge.in_cycle ? ", penwidth=3" : "", edge.relation == "po" ? "" : ", constraint=false");
  return text + "}\n";
}

}  // namespace fenceline::report
