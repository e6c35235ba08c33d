// `check` on a terminal: tests down, models across.
#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "base/support/lookup.hpp"
#include "record/verdict.hpp"
#include "report/phrases/wording.hpp"
#include "report/terminal/views.hpp"

namespace fenceline::report {
namespace {

Tone tone_of_answer(const Prediction& prediction) {
  if (prediction.allowed == true || prediction.deadlock || prediction.undefined) return Tone::red;
  return prediction.allowed ? Tone::green : Tone::yellow;
}

void add_notes(const CheckRecord& check, Strings& notes) {
  const Prediction& prediction = check.prediction;
  if (!check.fault.empty()) {
    add_once(notes, fmt::format("undef: in {}, {}", check.test, check.fault));
  } else if (prediction.undefined) {
    add_once(notes, std::string("undef: the program has a data race, so its behaviour is undefined"));
  }
  if (prediction.deadlock)
    add_once(notes, std::string("D: deadlock; the threads can reach a state from which one never finishes"));
  if (prediction.allowed || prediction.undefined) return;
  add_once(notes, fmt::format("unknown: {} under {}: {} (see {})", variant_title(check.test, check.order, check.fence),
                              prediction.model, doubt_words(prediction),
                              prediction.limit.empty() ? "--unroll" : "--max-states and --max-time"));
}

std::string short_answer(const Prediction& prediction) {
  const std::string answer = prediction.undefined ? "undef" : prediction_words({.allowed = prediction.allowed});
  return prediction.deadlock ? answer + ",D" : answer;
}

TableCell outcome_cell(const CheckRecord& check, Strings& notes) {
  add_notes(check, notes);
  return {short_answer(check.prediction), tone_of_answer(check.prediction)};
}

TableCell starvation_cell(const CheckRecord& check, Strings& notes) {
  const StarvationAnswer answer = check.starvation.value_or(StarvationAnswer{});
  if (!answer.starves) add_once(notes, "unknown: " + answer.doubt);
  const Prediction shown{.allowed = answer.starves};
  return {prediction_words(shown), tone_of_answer(shown)};
}

std::string answer_table(std::string_view question, const std::vector<CheckRecord>& checks, const Style& style,
                         TableCell (*cell_for)(const CheckRecord&, Strings&)) {
  Strings models;
  for (const CheckRecord& check : checks) add_once(models, check.prediction.model);
  const bool has_variants = std::ranges::any_of(checks, [](const CheckRecord& check) {
    return check.order != as_written_name || check.fence != as_written_name;
  });
  const std::size_t labels = has_variants ? 3 : 1;
  std::vector<TableRow> rows{{{"test", Tone::dim}, {"order", Tone::dim}, {"fence", Tone::dim}}};
  rows[0].resize(labels);
  for (const std::string& model : models) rows[0].push_back({model, Tone::dim});
  Strings notes;
  std::map<std::string, std::set<std::string>> files_by_name;
  for (const CheckRecord& check : checks) files_by_name[check.test].insert(check.file);
  int last_row = -1;
  for (const CheckRecord& check : checks) {
    if (std::exchange(last_row, check.row) != check.row) {
      const bool is_namesake = files_by_name[check.test].size() > 1 && !check.file.empty();
      rows.push_back({{is_namesake ? fmt::format("{} ({})", check.test, printable(check.file)) : check.test},
                      {check.order},
                      {check.fence}});
      rows.back().resize(labels);
      rows.back().resize(labels + models.size(), {"-"});
    }
    const auto column = std::find(models.begin(), models.end(), check.prediction.model) - models.begin();
    rows.back()[labels + column] = cell_for(check, notes);
  }
  if (std::ranges::any_of(rows, [](const TableRow& row) { return row.back().text == "-"; }))
    notes.emplace_back("-: the model says nothing about this dialect");
  std::string text = style.paint(question, Tone::bold) + "\n" + lay_out_table(rows, style, "");
  if (!notes.empty()) text += "\n";
  for (const std::string& note : notes) text += style.paragraph(note);
  return text;
}

}  // namespace

Strings limit_warnings(const std::vector<CheckRecord>& checks) {
  Strings warnings;
  for (const CheckRecord& check : checks)
    if (const Prediction& answer = check.prediction; !answer.limit.empty())
      warnings.push_back(fmt::format("{} under {}: the search stopped at {}",
                                     variant_title(check.test, check.order, check.fence), answer.model, answer.limit));
  return warnings;
}

std::string check_table(const std::vector<CheckRecord>& checks, const Style& style) {
  Strings key;
  for (const CheckRecord& check : checks)
    add_once(key, fmt::format("{} is {}", check.prediction.model, check.model_meaning));
  std::string text = answer_table("Is the forbidden outcome allowed?", checks, style, outcome_cell);
  if (!key.empty()) text += "\n" + style.paragraph(fmt::format("The models: {}.", join(key, "; ")));
  if (checks.empty() || !checks[0].starvation) return text;
  return text + "\n" +
         answer_table("Can a thread starve, if each repeats its body for ever?", checks, style, starvation_cell);
}

}  // namespace fenceline::report
