#include "checker/diagnose/edits.hpp"

#include <fmt/format.h>

#include <map>
#include <numeric>

#include "base/support/encoding.hpp"
#include "base/support/errors.hpp"
#include "base/support/lookup.hpp"
#include "language/syntax/parse.hpp"
#include "language/syntax/print.hpp"

namespace fenceline::checker {

namespace {

// Roughly what each costs at run time. An order on one access is cheaper than the fence that would do its job, but a
// seq_cst store is a full fence on x86 and needs a seq_cst load to go with it.
int cost_of_fence(Order order) { return order == Order::seq_cst ? 100 : 30; }

int cost_of_order(const RepairSite& site, Order order) {
  const bool is_load_and_store = site.order == Order::plain && site.access == Expr::Kind::update;
  const int making_atomic = site.order == Order::plain ? 70 * (1 + is_load_and_store) : 0;
  if (order == Order::seq_cst)
    return making_atomic + (site.access == Expr::Kind::store || is_load_and_store ? 110 : 45);
  return making_atomic + (order == Order::relaxed ? 0 : 20);
}

// Every use pays. Of two that cost the same, the one in the thread's own text is easier to see.
int cost_of(const RepairSite& site, Order order) {
  const int once =
      site.kind == RepairSite::Kind::access ? cost_of_order(site, order) : cost_of_fence(order) + 2 * site.loop_depth;
  return once * count_of(site.uses) + !site.shared_in.empty();
}

SplicedText apply_splices(const EditableTest& test, const std::vector<Edit>& edits) {
  Splices splices;
  for (const Edit& edit : summed(test, edits))
    std::ranges::copy(test.sites[edit.site].splices.at(edit.order), std::back_inserter(splices));
  return spliced(test.text, std::move(splices));
}

// A change can make a line ambiguous, or suit one call of a helper and not another.
bool can_be_read_with(const EditableTest& test, const Splices& splices) {
  try {
    parse_in(*test.dialect, spliced(test.text, splices).text, "");
    return true;
  } catch (const BadInput&) {
    return false;
  }
}

Test read_repaired(const Dialect& dialect, const std::string& text) {
  try {
    return parse_in(dialect, text, "the repaired test").test;
  } catch (const BadInput& refusal) {
    throw OverLimit(fmt::format("what the reader takes ({})", split_lines(refusal.what()).at(0)));
  }
}

}  // namespace

EditableTest make_editable(const Test& test) {
  EditableTest editable{test.dialect, test.file_bytes ? decode_text(*test.file_bytes) : print_litmus(test)};
  const Test read = parse_in(*test.dialect, editable.text, test.name, &editable.sites).test;

  std::erase_if(editable.sites, [&](const RepairSite& site) {
    return site.splices.empty() || !can_be_read_with(editable, site.splices.begin()->second);
  });

  editable.lines.resize(std::ranges::count(editable.text, '\n') + 2);
  std::iota(editable.lines.begin(), editable.lines.end(), 0);
  const std::vector<int> in_text = lines_of_statements(read);
  const std::vector<int> in_test = lines_of_statements(test);
  for (std::size_t i = 0; i < std::min(in_text.size(), in_test.size()); ++i) editable.lines[in_text[i]] = in_test[i];
  for (RepairSite& site : editable.sites)
    for (SiteUse& use : site.uses) use = {use.thread, editable.lines[use.line], editable.lines[use.call_line]};
  return editable;
}

std::vector<Edit> possible_edits(const EditableTest& test) {
  std::vector<Edit> edits;
  for (int site = 0; site < count_of(test.sites); ++site)
    for (const auto& [order, splices] : test.sites[site].splices)
      if (order != Order::acq_rel) edits.push_back({site, order, cost_of(test.sites[site], order)});
  return edits;
}

std::vector<Edit> summed(const EditableTest& test, const std::vector<Edit>& edits) {
  std::map<int, Edit> by_site;
  for (const Edit& edit : edits) {
    Edit& sum = by_site.try_emplace(edit.site, Edit{edit.site, edit.order}).first->second;
    sum.order = strongest(sum.order, edit.order);
    sum.cost += edit.cost;
  }
  std::vector<Edit> sums;
  for (auto& [site, sum] : by_site) {
    const auto& splices = test.sites[site].splices;
    if (!splices.contains(sum.order)) sum.order = splices.rbegin()->first;
    sums.push_back(sum);
  }
  return sums;
}

std::string edited_text(const EditableTest& test, const std::vector<Edit>& edits) {
  return apply_splices(test, edits).text;
}

Test edited_test(const EditableTest& test, const std::vector<Edit>& edits) {
  const SplicedText edited = apply_splices(test, edits);
  Test result = read_repaired(*test.dialect, edited.text);
  for (Thread& thread : result.threads)
    for_each_statement(thread.body,
                       [&](Statement& statement) { statement.line = test.lines[edited.old_lines[statement.line]]; });
  return result;
}

}  // namespace fenceline::checker
