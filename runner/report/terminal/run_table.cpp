// `run` on a terminal.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/support/lookup.hpp"
#include "base/support/numbers.hpp"
#include "record/verdict.hpp"
#include "report/phrases/reach.hpp"
#include "report/phrases/wording.hpp"
#include "report/terminal/code_text.hpp"
#include "report/terminal/survey_table.hpp"
#include "report/terminal/views.hpp"

namespace fenceline::report {
namespace {

constexpr std::size_t most_histograms = 4;
constexpr std::size_t most_missing_shown = 16;
constexpr double longest_bar = 16;

std::string heading(const RunRecord& run, const std::string& title, bool deadlocks, const Style& style) {
  const std::string text =
      style.paragraph(fmt::format("{}: {}forbidden is {}; {}", title, deadlocks ? "CAN DEADLOCK; " : "",
                                  forbidden_words(run.forbidden_name, run.forbidden_outcome), where_words(run)));
  return text.starts_with(title) ? style.paint(title, Tone::bold) + text.substr(title.size()) : text;
}

TableCell grid_cell(const RunRecord* run) {
  if (!run) return {"-"};
  Strings figures{rate_words(*run), cost_words(*run)};
  std::erase(figures, "");
  return {fmt::format("{}\n{}", join(cell_parts(*run), "\n"), join(figures, ", ")), tone_of(*run)};
}

// A cell's figures go beside its verdict wherever the whole row has room for that.
void shorten(TableRow& row, std::size_t column_width) {
  const auto joined = [](std::string text) {
    const auto last_break = text.rfind('\n');
    if (last_break == std::string::npos) return text;
    return text.replace(last_break, 1, last_break + 1 == text.size() ? "" : ", ");
  };
  if (!std::ranges::all_of(
          row, [&](const TableCell& cell) { return split(joined(cell.text), '\n').back().size() <= column_width; }))
    return;
  for (TableCell& cell : row) cell.text = joined(cell.text);
}

std::string grid_text(const Grid& grid, const Style& style) {
  std::string text = heading(*grid.runs[0], grid.runs[0]->test, grid.can_deadlock(), style);
  const std::size_t label_width = has(grid.orders, as_written_name) ? as_written_name.size() : 8;
  const std::size_t column_width = (style.width - label_width) / fences_across - 2;
  for (std::size_t first = 0; first < grid.fences.size(); first += fences_across) {
    const std::size_t end = std::min(first + fences_across, grid.fences.size());
    std::vector<TableRow> rows{{{fmt::format("{:<{}}", "order", label_width), Tone::dim}}};
    for (std::size_t i = first; i < end; ++i)
      rows[0].push_back({fmt::format("{:<{}}", fence_words(grid.fences[i]), column_width), Tone::dim});
    for (const std::string& order : grid.orders) {
      TableRow& row = rows.emplace_back(TableRow{{order}});
      for (std::size_t i = first; i < end; ++i) row.push_back(grid_cell(grid.at(order, grid.fences[i])));
      shorten(row, column_width);
    }
    text += lay_out_table(rows, style, "");
  }
  return text + style.paragraph(zero_evidence(grid));
}

std::string outcome_mark(const Outcome& outcome) {
  if (outcome.impossible) return "IMPOSSIBLE";
  if (outcome.forbidden) return outcome.only_with_pauses ? "forbidden *" : "forbidden";
  return outcome.only_with_pauses ? "*" : "";
}

void add_missing_outcomes(const RunRecord& run, std::vector<TableRow>& rows) {
  const std::size_t shown = std::min(run.missing_outcomes.size(), most_missing_shown);
  const auto add = [&](const std::string& what) {
    rows.push_back({{"0", Tone::dim, true}, {}, {}, {what, Tone::dim}, {"allowed, not seen", Tone::dim}});
  };
  for (std::size_t i = 0; i < shown; ++i) add(run.missing_outcomes[i]);
  const std::uint64_t missing = run.allowed_outcomes.value_or(0) - run.reached_outcomes.value_or(0);
  if (missing > shown) add(fmt::format("and {} more", with_commas(missing - shown)));
}

std::string histogram(const RunRecord& run, const Style& style) {
  std::uint64_t most = 1;
  std::size_t widest = 0;
  for (const Outcome& outcome : run.outcomes) {
    most = std::max(most, outcome.count);
    widest = std::max(widest, display_width(outcome.name + outcome.state + outcome_mark(outcome)));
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
                    {outcome.state, outcome.name.empty() ? tone : Tone::dim},
                    {outcome_mark(outcome), tone},
                    {std::string(bar, '#'), bad ? Tone::red : Tone::dim}});
  }
  add_missing_outcomes(run, rows);
  constexpr int name_column = 2;
  if (std::ranges::all_of(run.outcomes, [](const Outcome& outcome) { return outcome.name.empty(); }))
    for (TableRow& row : rows) row.erase(row.begin() + name_column);
  const bool needs_key = std::ranges::any_of(run.outcomes, &Outcome::only_with_pauses);
  return lay_out_table(rows, style) + (needs_key ? style.paint("  * came only with pauses", Tone::dim) + "\n" : "");
}

// Of a grid, the variant with the most lines shows where the fences go.
std::string code_of_runs(const std::vector<SavedRun>& runs, const Style& style) {
  const RunRecord& run =
      *std::ranges::max_element(runs, {}, [](const RunRecord& one) { return std::ranges::count(one.source, '\n'); });
  const std::string code = threads_side_by_side(run.source, style);
  if (code.empty()) return "";
  return "\n" + style.paint(variant_title(run.test, run.order, run.fence), Tone::dim) + "\n" + code;
}

}  // namespace

Tone tone_of(const RunRecord& run) {
  if (run.forbidden > 0 || can_deadlock(run) || bad_dereferences(run) > 0 || run.verdict == Verdict::model_violated)
    return Tone::red;
  return run.verdict == Verdict::guaranteed ? Tone::green : Tone::yellow;
}

std::string run_detail(const SavedRun& run, const Style& style) {
  std::string text =
      heading(run, variant_title(run.test, run.order, run.fence), can_deadlock(run), style) + histogram(run, style);
  Strings figures{fmt::format("{} in {:.2f} s", count_words(run), run.seconds), rate_words(run),
                  run.cost_ns ? cost_words(run) + " an execution" : ""};
  std::erase(figures, "");
  if (const std::string label = verdict_label(run); !label.empty()) text += style.paint(label, tone_of(run)) + ": ";
  text += join(figures, ", ") + "\n" + style.paragraph(run.meaning) + style.paragraph(reach_sentences(run));
  if (run.forbidden == 0) return text + style.paragraph(evidence_words(run));
  const std::string setting = run.best_setting;
  return setting.empty() ? text : text + style.paragraph(fmt::format("Best setting: {}.", setting));
}

std::string run_rows(const std::vector<std::pair<std::string, const RunRecord*>>& runs, const Style& style) {
  std::vector<TableRow> rows{{{""},
                              {"forbidden", Tone::dim},
                              {"verdict", Tone::dim},
                              {"cost", Tone::dim, true},
                              {"overlap", Tone::dim, true},
                              {"outcomes", Tone::dim, true}}};
  for (const auto& [label, run] : runs)
    rows.push_back(
        {{label},
         {count_words(*run), tone_of(*run)},
         {verdict_label(*run), tone_of(*run)},
         {cost_words(*run), Tone::plain, true},
         {run->time_sliced ? "time-sliced" : percentage(run->overlapped, run->iterations), Tone::plain, true},
         {run->allowed_outcomes ? fmt::format("{} of {}", run->reached_outcomes.value_or(0), *run->allowed_outcomes)
                                : "",
          Tone::plain, true}});
  return lay_out_table(rows, style, "");
}

std::string run_table(const Results& results, const Style& style) {
  std::string text = style.paragraph(machine_words(results.machine));
  const std::vector<Grid> grids = grids_of(results);
  const std::string survey = survey_table(results, style);
  const bool in_detail =
      survey.empty() && results.runs.size() <= most_histograms && grids.size() == results.runs.size();
  const auto is_other_test = [&](const RunRecord& run) { return run.test != results.runs[0].test; };
  if (!results.runs.empty() && std::ranges::none_of(results.runs, is_other_test))
    text += code_of_runs(results.runs, style);
  std::vector<std::pair<std::string, const RunRecord*>> singles;
  for (const Grid& grid : grids) {
    const SavedRun& run = *grid.runs[0];
    const bool swept =
        run.placement != results.runs.front().placement || run.placement != results.runs.back().placement;
    if (grid.runs.size() > 1 || in_detail) {
      text += "\n" + (in_detail ? run_detail(run, style) : grid_text(grid, style));
    } else {
      singles.emplace_back(variant_title(run.test, run.order, run.fence) + (swept ? " on " + run.placement : ""), &run);
    }
  }
  if (!singles.empty()) text += "\n" + run_rows(singles, style);
  if (!in_detail) {
    std::vector<TableRow> rows;
    for (const std::string& line : legend(results))
      rows.push_back({{line.substr(0, line.find(':')), Tone::dim}, {line.substr(line.find(':') + 2), Tone::dim}});
    text += "\n" + lay_out_table(rows, style, "");
  }
  std::string learned;
  for (const std::string& line : findings(results)) learned += "- " + style.paragraph(line, "  ").substr(2);
  if (!survey.empty()) learned += "\n" + survey;
  return learned.empty() ? text : text + "\n" + learned;
}

}  // namespace fenceline::report
