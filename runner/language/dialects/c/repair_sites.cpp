#include "language/dialects/c/repair_sites.hpp"

#include <fmt/format.h>

#include "base/support/lookup.hpp"
#include "language/ir/variant.hpp"

namespace fenceline::language {

namespace {

constexpr std::array every_order{Order::relaxed, Order::acquire, Order::release, Order::acq_rel, Order::seq_cst};

std::string_view indentation(std::string_view text, int line) {
  for (; line > 1; --line) text.remove_prefix(text.find('\n') + 1);
  return text.substr(0, text.find_first_not_of(" \t"));
}

Splice splice_of(std::string_view file, const Rewrite& rewrite, Splice splice, bool is_in_macro) {
  // The scanner passes over it, but it belongs to its name.
  constexpr std::string_view prefix = "std::";
  if (!rewrite.from.is_end && file.substr(0, splice.begin).ends_with(prefix)) splice.begin -= prefix.size();
  const bool ends_at_start = !rewrite.to.is_end && file.substr(0, splice.end).ends_with(prefix);
  if (ends_at_start) splice.end -= prefix.size();

  const std::size_t line_end = std::min(file.find('\n', splice.end), file.size());
  const std::string_view rest = trim(file.substr(splice.end, line_end - splice.end));
  if (rewrite.indented_as && !is_in_macro && (rest.empty() || rest.starts_with("//")))
    return {line_end, line_end, fmt::format("\n{}{}", indentation(file, *rewrite.indented_as), trim(splice.text)),
            splice.rank};
  return splice;
}

std::string helper_around(const CFile& file, Edge edge) {
  const Function* helper = find_first(file.helpers, [&](const Function& known) {
    return known.body && known.body->first.offset <= edge.offset && edge.offset <= known.body->last.offset;
  });
  return helper ? fmt::format("helper {}", helper->name.text) : "";
}

// Gives the site the splices for one order, unless the file has no place for them.
void add_splices(const CFile& file, RepairSite& site, Order order, const Rewrites& rewrites) {
  Splices splices;
  for (const Rewrite& rewrite : rewrites) {
    std::vector<Edge> edges{rewrite.from, rewrite.to};
    for (const Rewrite& other : rewrites)
      if (other.group == rewrite.group) edges.insert(edges.end(), {other.from, other.to});
    // Every rewrite of a group must come upon the same context.
    const Edge leader = edges[2];
    edges.insert(edges.begin(), leader);
    const std::optional<Located> located = locate(*file.draft.map, edges);
    if (!located) return;
    const Splice bare{located->offsets[1], located->offsets[2], rewrite.text, rewrite.rank};
    splices.push_back(splice_of(file.draft.source, rewrite, bare, !located->macro.empty()));
    if (splices.size() == 1)
      site.shared_in = located->macro.empty() ? helper_around(file, leader) : "macro " + located->macro;
  }
  if (!splices.empty()) site.splices[order] = std::move(splices);
}

bool contradict(const Splice& a, const Splice& b) {
  return a.begin == b.begin && a.end == b.end && (a.begin < a.end || a.rank == b.rank) && a.text != b.text;
}

// One change of the text reaches every use, so it must suit them all.
void merge(RepairSite& site, const RepairSite& another_use) {
  site.uses.push_back(another_use.uses[0]);
  site.loop_depth = std::max(site.loop_depth, another_use.loop_depth);
  for (const Order order : every_order) {
    if (!site.splices.contains(order)) continue;
    Splices& splices = site.splices[order];
    bool suits = another_use.splices.contains(order);
    for (const Splice& more : suits ? another_use.splices.at(order) : Splices{}) {
      suits &= std::ranges::none_of(splices, [&](const Splice& known) { return contradict(known, more); });
      add_once(splices, more);
    }
    if (!suits) site.splices.erase(order);
  }
}

template <class RewritesFor>
void add_site(const Flattener& flat, RepairSite site, RewritesFor rewrites_for) {
  for (const Order order : every_order) add_splices(flat.file, site, order, rewrites_for(order));
  if (site.splices.empty()) return;
  const Splice& first = site.splices.rbegin()->second[0];
  site.place = {first.begin, first.begin < first.end ? 0 : first.rank};
  site.loop_depth = flat.loop_depth;
  site.uses = {{flat.thread, flat.line, flat.call_line}};
  std::vector<RepairSite>& sites = *flat.file.draft.sites;
  if (RepairSite* known = find_first(sites, [&](const RepairSite& other) { return other.place == site.place; })) {
    merge(*known, site);
  } else {
    sites.push_back(std::move(site));
  }
}

bool is_stronger_with(const Expr& access, Order order) {
  const bool retry_is_weaker = access.kind == Expr::Kind::compare_exchange &&
                               strongest(access.failure_order, read_part(order)) != access.failure_order;
  Expr changed{.kind = access.kind};
  set_order(changed, order);
  return changed.order == order && (strongest(access.order, order) != access.order || retry_is_weaker);
}

// Doubled, so that a statement's braces come outside its fences, and those outside its expressions.
std::size_t length_of(const CStatement& statement) {
  return 2 * (end_of(statement.last).offset - statement.first.offset);
}

Rewrites with_braces(Rewrite fence, const CStatement& statement) {
  return {std::move(fence), opening(start_of(statement.first), length_of(statement) + 1, "{ "),
          closing(end_of(statement.last), length_of(statement) + 1, " }")};
}

template <class RewritesFor>
void add_gap(const Flattener& flat, RewritesFor rewrites_for) {
  if (!flat.file.draft.sites) return;
  add_site(flat, {}, [&](Order order) {
    return order == Order::relaxed ? Rewrites{} : rewrites_for(flat.file.language.spell_fence(flat, order) + ";");
  });
}

}  // namespace

void note_access(const Flattener& flat, const Node& node, const Expr& access) {
  if (!flat.file.draft.sites || access.is_fixed) return;
  add_site(flat, {.kind = RepairSite::Kind::access, .access = access.kind, .order = access.order}, [&](Order order) {
    return is_stronger_with(access, order) ? flat.file.language.respell(flat, node, access, order) : Rewrites{};
  });
}

void note_fence(const Flattener& flat, const Node& call, Order order) {
  if (!flat.file.draft.sites) return;
  const Expr fence{.kind = Expr::Kind::update, .order = order};
  add_site(flat, {.kind = RepairSite::Kind::fence, .order = order}, [&](Order more) {
    return is_stronger_with(fence, more) ? flat.file.language.respell(flat, call, fence, more) : Rewrites{};
  });
}

void note_gap_after(const Flattener& flat, const CStatement& statement, bool is_in_braces) {
  add_gap(flat, [&](const std::string& text) {
    Rewrite fence = closing(end_of(statement.last), length_of(statement), " " + text);
    if (!is_in_braces) return with_braces(fence, statement);
    fence.indented_as = statement.first.line;
    return Rewrites{fence};
  });
}

void note_gap_at_start_of(const Flattener& flat, const CStatement& body) {
  add_gap(flat, [&](const std::string& text) {
    if (body.kind != CStatement::Kind::block)
      return with_braces(opening(start_of(body.first), length_of(body), text + " "), body);
    const bool touches = body.last.offset == body.first.offset + 1;
    Rewrite fence = closing(end_of(body.first), 0, " " + text + (touches ? " " : ""));
    if (!body.parts.empty()) fence.indented_as = body.parts.back().first.line;
    return Rewrites{fence};
  });
}

}  // namespace fenceline::language
