// `run` on a terminal.
#include <fmt/format.h>

#include <algorithm>

#include "base/support/lookup.hpp"
#include "base/support/numbers.hpp"
#include "record/verdict.hpp"
#include "report/phrases/wording.hpp"
#include "report/terminal/code_text.hpp"
#include "report/terminal/survey_table.hpp"
#include "report/terminal/views.hpp"

namespace fenceline::report {
namespace {

constexpr std::size_t most_histograms = 4;
// The grids of several tests line up if no cell is wider than this.
constexpr std::size_t usual_cell_width = 21;

bool ran_in_one_place(const Results& results) {
  return std::ranges::all_of(results.runs,
                             [&](const RunRecord& run) { return where_words(run) == where_words(results.runs[0]); });
}

std::string opening(const Results& results, bool has_grids, const Style& style) {
  std::string words = machine_words(results.machine, !style.details);
  if (!results.runs.empty() && ran_in_one_place(results))
    words += (words.ends_with('.') ? " On " : ", ") + where_words(results.runs[0]);
  if (!has_grids) return style.paragraph(words);
  const std::uint64_t fewest = std::ranges::min(results.runs, {}, &RunRecord::iterations).iterations;
  return style.paragraph(
      fmt::format("{}{} A cell counts how often the answer was yes, in {} tries or more; rates vary with timing. A row "
                  "gives every atomic access a memory order: relaxed promises least, and seq_cst most. A fence is a "
                  "line that orders the accesses on its two sides.",
                  words, words.ends_with('.') ? "" : ".", with_commas(fewest)));
}

// A test with no brief of its own shows its code, in the variant with the most lines, since that has the fences.
std::string test_opening(const Grid& grid, const Results& results, const Style& style) {
  const RunRecord& first = *grid.runs[0];
  std::string heading = title_words(first);
  if (grid.runs.size() == 1 && first.test != variant_title(first.test, first.order, first.fence))
    heading += ", " + variant_words(first.order, first.fence);
  if (!ran_in_one_place(results)) heading += ", " + where_words(first);
  const std::string text =
      "\n" + style.paragraph(fmt::format("{}: {}", heading, question_words(first)), "", Tone::bold);
  if (!first.introduction.brief.empty() && !style.details) return text + brief_text(first.introduction.brief, style);
  const RunRecord* longest =
      std::ranges::max(grid.runs, {}, [](const RunRecord* run) { return std::ranges::count(run->source, '\n'); });
  const std::string code = threads_side_by_side(longest->source, style);
  if (code.empty() || grid.runs.size() == 1) return text + code;
  return text + style.paint(fmt::format("  The code ({}):", variant_words(longest->order, longest->fence)), Tone::dim) +
         "\n" + code;
}

TableCell grid_cell(const RunRecord* run, const Style& style) {
  if (!run) return {"-"};
  if (!style.details) return {plain_cell_words(*run), tone_of(*run)};
  Strings lines = cell_parts(*run);
  lines.push_back(rate_words(*run));
  for (const std::string& price : split(price_words(*run), ',')) lines.emplace_back(trim(price));
  std::erase(lines, "");
  return {join(lines, "\n"), tone_of(*run)};
}

std::string grid_text(const Grid& grid, const Style& style) {
  std::string text;
  for (std::size_t first = 0; first < grid.fences.size(); first += fences_across) {
    const std::size_t end = std::min(first + fences_across, grid.fences.size());
    std::vector<TableRow> rows{{{"order", Tone::dim}}};
    for (std::size_t i = first; i < end; ++i)
      rows[0].push_back(
          {fmt::format("{:<{}}", grid.column_title(grid.fences[i]), i + 1 < end ? usual_cell_width : 0), Tone::dim});
    for (const std::string& order : grid.orders) {
      TableRow& row = rows.emplace_back(TableRow{{order}});
      for (std::size_t i = first; i < end; ++i) row.push_back(grid_cell(grid.at(order, grid.fences[i]), style));
    }
    text += lay_out_table(rows, style);
  }
  return text + style.paragraph(grid.note(), "  ") + (style.details ? style.paragraph(zero_evidence(grid), "  ") : "");
}

std::string key_text(const Results& results, const Style& style) {
  std::vector<TableRow> rows;
  for (const std::string& line : legend(results))
    rows.push_back({{line.substr(0, line.find(':')), Tone::dim}, {line.substr(line.find(':') + 2), Tone::dim}});
  return "\n" + lay_out_table(rows, style, "");
}

// What the star in a plain cell stands for.
std::string star_note(const std::vector<Grid>& grids, const Style& style) {
  Strings causes;
  for (const Grid& grid : grids)
    for (const RunRecord* run : grid.runs)
      if (run->undefined && grid.runs.size() > 1)
        add_once(causes, run->race_on.empty() ? "undefined behaviour" : "a data race on " + run->race_on);
  return causes.empty() ? ""
                        : style.item("  * ", fmt::format("marks {}; with that, the language promises nothing",
                                                         join_in_words(causes, "or")));
}

std::string closing(const Results& results, const Style& style) {
  std::string text;
  for (const Strings& lines : {findings(results, style.details), reading_notes(results)})
    for (const std::string& line : lines) text += style.item("- ", line);
  return "\n" + text + style.paragraph(next_steps(results, !style.details));
}

}  // namespace

Tone tone_of(const RunRecord& run) {
  if (run.forbidden > 0 || can_deadlock(run) || bad_dereferences(run) > 0 || run.verdict == Verdict::model_violated)
    return Tone::red;
  return run.verdict == Verdict::guaranteed ? Tone::green : Tone::yellow;
}

std::string run_rows(const std::vector<std::pair<std::string, const RunRecord*>>& runs, const Style& style) {
  std::vector<TableRow> rows{{{""}, {"forbidden outcome", Tone::dim}, {"verdict", Tone::dim}}};
  if (style.details)
    rows[0].insert(rows[0].end(), {{"price", Tone::dim}, {"ran at once", Tone::dim}, {"outcomes", Tone::dim}});
  for (const auto& [label, run] : runs) {
    TableRow& row =
        rows.emplace_back(TableRow{{label}, {count_words(*run), tone_of(*run)}, {verdict_label(*run), tone_of(*run)}});
    if (!style.details) continue;
    row.push_back({price_words(*run)});
    row.push_back({run->time_sliced ? "time-sliced" : percentage(run->overlapped, run->iterations)});
    if (run->allowed_outcomes)
      row.push_back({fmt::format("{} of {}", run->reached_outcomes.value_or(0), *run->allowed_outcomes)});
  }
  return lay_out_table(rows, style, "");
}

std::string run_table(const Results& given, const Style& style) {
  const Results results = with_namesakes_apart(given);
  const std::vector<Grid> grids = grids_of(results);
  const std::string survey = survey_table(results, style);
  const bool has_grids = grids.size() < results.runs.size();
  const bool has_histograms = survey.empty() && results.runs.size() <= most_histograms && !has_grids;
  std::string text = opening(results, has_grids, style);
  std::vector<std::pair<std::string, const RunRecord*>> singles;
  for (const Grid& grid : grids) {
    const SavedRun& run = *grid.runs[0];
    const bool swept =
        run.placement != results.runs.front().placement || run.placement != results.runs.back().placement;
    if (grid.runs.size() > 1 || has_histograms) {
      text += test_opening(grid, results, style) + (has_histograms ? run_detail(run, style) : grid_text(grid, style));
    } else {
      singles.emplace_back(variant_title(run.test, run.order, run.fence) + (swept ? " on " + run.placement : ""), &run);
    }
  }
  if (!style.details) text += star_note(grids, style);
  if (!singles.empty()) text += "\n" + run_rows(singles, style);
  if (style.details && !has_histograms) text += key_text(results, style);
  return text + closing(results, style) + (survey.empty() ? "" : "\n" + survey);
}

}  // namespace fenceline::report
