// One run on a terminal, with its histogram.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/support/numbers.hpp"
#include "report/phrases/reach.hpp"
#include "report/phrases/wording.hpp"
#include "report/terminal/views.hpp"

namespace fenceline::report {
namespace {

constexpr std::size_t most_missing_shown = 16;
constexpr double longest_bar = 16;

std::string outcome_mark(const Outcome& outcome, const Style& style) {
  const bool has_star = outcome.only_with_pauses && style.details;
  if (outcome.impossible) return "IMPOSSIBLE";
  if (outcome.forbidden) return has_star ? "forbidden *" : "forbidden";
  return has_star ? "*" : "";
}

void add_missing_outcomes(const RunRecord& run, std::vector<TableRow>& rows) {
  const std::size_t shown = std::min(run.missing_outcomes.size(), most_missing_shown);
  const auto add = [&](const std::string& what) {
    rows.push_back({{"0", Tone::dim, true}, {}, {}, {what, Tone::dim}, {"allowed, not seen", Tone::dim}});
  };
  for (std::size_t i = 0; i < shown; ++i) add(state_words(run.missing_outcomes[i]));
  const std::uint64_t missing = run.allowed_outcomes.value_or(0) - run.reached_outcomes.value_or(0);
  if (missing > shown) add(fmt::format("and {} more", with_commas(missing - shown)));
}

std::string histogram(const RunRecord& run, const Style& style) {
  const auto state_of = [&](const Outcome& outcome) {
    return outcome.name.empty() || style.details ? state_words(outcome.state) : "";
  };
  std::uint64_t most = 1;
  std::size_t widest = 0;
  for (const Outcome& outcome : run.outcomes) {
    most = std::max(most, outcome.count);
    widest = std::max(widest, display_width(outcome.name + state_of(outcome) + outcome_mark(outcome, style)));
  }
  // The bars give way, so that a long name need not wrap. The share and the gaps between the columns take the rest.
  constexpr double shortest_bar = 4;
  constexpr double other_columns = 18;
  const double room = std::clamp<double>(
      static_cast<double>(style.width) - other_columns - static_cast<double>(widest + with_commas(most).size()),
      shortest_bar, longest_bar);
  std::vector<TableRow> rows;
  for (const Outcome& outcome : run.outcomes) {
    const bool bad = outcome.forbidden || outcome.impossible || outcome.kind == Outcome::Kind::stuck;
    const auto bar =
        static_cast<std::size_t>(std::lround(room * static_cast<double>(outcome.count) / static_cast<double>(most)));
    const Tone tone = bad ? Tone::red : Tone::plain;
    rows.push_back({{with_commas(outcome.count), tone, true},
                    {percentage(outcome.count, run.iterations), tone, true},
                    {outcome.name, tone},
                    {state_of(outcome), outcome.name.empty() ? tone : Tone::dim},
                    {outcome_mark(outcome, style), tone},
                    {std::string(bar, '#'), bad ? Tone::red : Tone::dim}});
  }
  add_missing_outcomes(run, rows);
  for (const int column : {3, 2})
    if (std::ranges::all_of(rows, [&](const TableRow& row) { return row[column].text.empty(); }))
      for (TableRow& row : rows) row.erase(row.begin() + column);
  const bool needs_key = style.details && std::ranges::any_of(run.outcomes, &Outcome::only_with_pauses);
  return lay_out_table(rows, style) + (needs_key ? style.paint("  * came only with pauses", Tone::dim) + "\n" : "");
}

}  // namespace

std::string run_detail(const SavedRun& run, const Style& style) {
  std::string result = fmt::format("{} tries", count_words(run));
  if (run.forbidden > 0)
    result = fmt::format("{} of {} tries ({})", with_commas(run.forbidden),
                         abbreviated(static_cast<double>(run.iterations)), percentage(run.forbidden, run.iterations));
  if (style.details)
    result += fmt::format(" in {:.2f} s{}{}", run.seconds, rate_words(run).empty() ? "" : ", ", rate_words(run));
  if (const std::string label = verdict_label(run); !label.empty()) result = label + ": " + result;
  std::string text = histogram(run, style) + style.paragraph(result, "", tone_of(run)) + style.paragraph(run.meaning);
  // A zero that no model backs is worth only as much as its evidence.
  if (style.details || run.verdict == Verdict::not_seen || run.verdict == Verdict::inconclusive) {
    text += style.paragraph(reach_sentences(run));
    if (run.forbidden == 0) text += style.paragraph(evidence_words(run));
  }
  text += style.paragraph(price_sentences(run));
  if (!style.details || run.best_setting.empty()) return text;
  return text + style.paragraph(fmt::format("Best setting: {}.", run.best_setting));
}

}  // namespace fenceline::report
