// Markdown, for slides and write-ups.
#include <fmt/format.h>

#include "base/support/numbers.hpp"
#include "record/verdict.hpp"
#include "report/export/formats.hpp"
#include "report/phrases/comparison_wording.hpp"
#include "report/phrases/reach.hpp"

namespace fenceline::report {
namespace {

std::string escaped(std::string_view text) {
  std::string result;
  const std::string safe = replace_all(printable(text), "\n", " ");
  for (std::size_t i = 0; i < safe.size(); ++i) {
    const char c = safe[i];
    // An underscore inside a word, as in seq_cst, means nothing to Markdown.
    const bool inside_word = c == '_' && i > 0 && i + 1 < safe.size() && std::isalnum(safe[i - 1] & 0x7F) &&
                             std::isalnum(safe[i + 1] & 0x7F);
    if (c == '&') {
      result += "&amp;";
    } else if (c == '<' || c == '>') {
      result += c == '<' ? "&lt;" : "&gt;";
    } else {
      result.append(contains("\\`*_[]|#~$", {&c, 1}) && !inside_word ? "\\" : "").push_back(c);
    }
  }
  return result;
}

std::string table(const std::vector<Strings>& rows) {
  std::string text;
  for (const Strings& row : rows) {
    for (const std::string& cell : row) text += fmt::format("| {} ", escaped(cell));
    text += "|\n";
    if (&row == &rows.front()) text += fmt::format("| {} |\n", join(Strings(row.size(), "---"), " | "));
  }
  return text;
}

std::string paragraph(const std::string& text) { return text.empty() ? "" : fmt::format("\n{}\n", escaped(text)); }

std::string list(std::string_view heading, const Strings& items) {
  std::string text = items.empty() ? "" : fmt::format("\n## {}\n\n", heading);
  for (const std::string& item : items) text += fmt::format("- {}\n", escaped(item));
  return text;
}

std::string cell_words(const RunRecord* run) {
  if (!run) return "-";
  Strings parts = cell_parts(*run);
  parts.insert(parts.end(), {rate_words(*run), price_words(*run)});
  std::erase(parts, "");
  return join(parts, ", ");
}

std::string grid_markdown(const Grid& grid) {
  std::vector<Strings> rows{{"order"}};
  for (const std::string& fence : grid.fences) rows[0].push_back(grid.column_title(fence));
  for (const std::string& order : grid.orders) {
    rows.push_back({order});
    for (const std::string& fence : grid.fences) rows.back().push_back(cell_words(grid.at(order, fence)));
  }
  const SavedRun& run = *grid.runs[0];
  std::string text = fmt::format("\n## {}\n{}\n{}{}", escaped(title_words(run)),
                                 paragraph(fmt::format("{} {}Run on {}.", capitalised(question_words(run)),
                                                       grid.can_deadlock() ? "CAN DEADLOCK. " : "", where_words(run))),
                                 table(rows), paragraph(grid.note()));
  if (grid.runs.size() > 1) return text + paragraph(zero_evidence(grid));
  rows = {{"state", "count", ""}};
  for (const Outcome& outcome : run.outcomes)
    rows.push_back({outcome.name.empty() ? outcome.state : fmt::format("{} ({})", outcome.name, outcome.state),
                    with_commas(outcome.count), outcome.forbidden ? "forbidden" : ""});
  for (const std::string& state : run.missing_outcomes) rows.push_back({state, "0", "allowed, not seen"});
  return text + "\n" + table(rows) + paragraph(reach_sentences(run)) +
         paragraph(run.forbidden > 0 ? run.meaning : run.meaning + " " + evidence_words(run));
}

}  // namespace

std::string check_markdown(const std::vector<CheckRecord>& checks, CheckView view) {
  std::string text = "# fenceline check\n";
  for (const AnswerTable& answers : answer_tables(checks, view)) {
    text += paragraph(answers.question) + "\n" + table(answers.rows);
    for (const std::string& note : answers.notes) text += paragraph(note);
  }
  return text;
}

std::string run_markdown(const Results& given) {
  const Results results = with_namesakes_apart(given);
  std::string text = "# fenceline results\n" + paragraph(machine_words(results.machine));
  for (const Grid& grid : grids_of(results)) text += grid_markdown(grid);
  return text + list("What this shows", findings(results)) + list("Key", legend(results));
}

std::string comparison_markdown(const Comparison& comparison) {
  const Strings models = predicting_models(comparison);
  std::vector<Strings> rows{{"test", "variant"}};
  Strings notes;
  for (const ComparedColumn& column : comparison.columns) rows[0].push_back(column.label);
  for (const ComparedMachine& machine : comparison.machines) {
    if (const std::string words = provenance_words(machine); !words.empty())
      notes.push_back(fmt::format("{}: {}", machine.label, words));
  }
  rows[0].insert(rows[0].end(), models.begin(), models.end());
  rows[0].emplace_back("ARM, predicted");
  for (const ComparedRow& row : comparison.rows) {
    rows.push_back({row.test, variant_words(row.order, row.fence)});
    for (std::size_t column = 0; column < row.folded.size(); ++column)
      rows.back().push_back(compared_cell_words(comparison, row, column));
    for (const std::string& model : models) {
      const Prediction* prediction = prediction_of(row.predictions, model);
      rows.back().push_back(prediction ? prediction_words(*prediction) : "-");
    }
    rows.back().push_back(predicted_cell_words(comparison, row));
  }
  notes.insert(notes.end(), {comparison_key, prediction_key});
  return "# fenceline comparison\n" + list("Differences", differences_of(comparison)) + "\n## Forbidden outcomes\n\n" +
         table(rows) + list("Like for like", like_for_like(comparison)) + list("Unknown", doubts_of(comparison)) +
         list("Notes", notes);
}

}  // namespace fenceline::report
