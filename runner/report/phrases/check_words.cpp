#include "report/phrases/check_words.hpp"

#include <fmt/format.h>

#include <map>
#include <set>
#include <utility>

#include "base/support/lookup.hpp"
#include "report/phrases/wording.hpp"

namespace fenceline::report {
namespace {

constexpr std::size_t most_outcomes_named = 6;

std::string outcome_answer(const CheckRecord& check, Strings& notes) {
  const Prediction& answer = check.prediction;
  Strings parts;
  if (answer.allowed == true) parts.emplace_back("yes");
  if (answer.deadlock) {
    parts.emplace_back("deadlock");
    add_once(notes, std::string("deadlock: the threads can reach a state from which one never finishes."));
  }
  if (answer.undefined) {
    parts.emplace_back(check.fault.empty() ? "data race" : "undefined");
    add_once(notes, check.fault.empty() ? "data race: nothing orders two threads' accesses to a variable that is not "
                                          "atomic, so the language promises nothing."
                                        : fmt::format("undefined: in {}, {}.", check.test, check.fault));
  }
  if (!answer.allowed && !answer.undefined) {
    parts.emplace_back("unknown");
    add_once(notes, fmt::format("unknown: {} {}: {} (see {}).", variant_title(check.test, check.order, check.fence),
                                model_scope(answer.model), doubt_words(answer),
                                answer.limit.empty() ? "--unroll" : "--max-states and --max-time"));
  }
  return parts.empty() ? "no" : join(parts, ", ");
}

std::string starvation_answer(const CheckRecord& check, Strings& notes) {
  const StarvationAnswer answer = check.starvation.value_or(StarvationAnswer{});
  if (!answer.starves) add_once(notes, fmt::format("unknown: {}.", answer.doubt));
  return prediction_words({.allowed = answer.starves});
}

// Newer ARM has a column only where it differs from ARM.
bool arm_models_differ(const std::vector<CheckRecord>& checks) {
  std::map<int, std::set<std::string>> answers;
  for (const CheckRecord& check : checks)
    if (check.prediction.model.starts_with("armv8")) answers[check.row].insert(prediction_words(check.prediction));
  return std::ranges::any_of(answers, [](const auto& row) { return row.second.size() > 1; });
}

Strings models_to_show(const std::vector<CheckRecord>& checks, CheckView view) {
  Strings models;
  for (const CheckRecord& check : checks)
    if (check.is_leading) add_once(models, check.prediction.model);
  if (!view.shows_every_model && !arm_models_differ(checks)) std::erase(models, "armv8-rcpc");
  for (const CheckRecord& check : checks)
    if (view.shows_every_model) add_once(models, check.prediction.model);
  return models;
}

// By each check's test and file.
std::map<std::pair<std::string, std::string>, std::string> test_labels(const std::vector<CheckRecord>& checks) {
  std::map<std::string, std::set<std::string>> files_by_name;
  for (const CheckRecord& check : checks) files_by_name[check.test].insert(check.file);
  std::map<std::pair<std::string, std::string>, std::string> labels;
  for (const auto& [name, files] : files_by_name)
    for (const std::string& file : files) labels[{name, file}] = files.size() > 1 ? name_with_file(name, file) : name;
  return labels;
}

AnswerTable answer_table(std::string question, const std::vector<CheckRecord>& checks, CheckView view,
                         std::string (*answer_of)(const CheckRecord&, Strings&)) {
  const Strings models = models_to_show(checks, view);
  const bool has_variants = std::ranges::any_of(checks, [](const CheckRecord& check) {
    return check.order != as_written_name || check.fence != as_written_name;
  });
  AnswerTable table{std::move(question), has_variants ? 3U : 1U, {{"test", "order", "fence"}}};
  table.rows[0].resize(table.label_columns);
  for (const std::string& model : models) table.rows[0].push_back(view.names_models ? model : model_title(model));
  const auto labels = test_labels(checks);
  int last_row = -1;
  for (const CheckRecord& check : checks) {
    if (std::exchange(last_row, check.row) != check.row) {
      Strings& row = table.rows.emplace_back(Strings{labels.at({check.test, check.file}), check.order, check.fence});
      row.resize(table.label_columns);
      row.resize(table.label_columns + models.size(), "-");
    }
    const auto model = std::ranges::find(models, check.prediction.model);
    if (model != models.end() && (check.is_leading || view.shows_every_model))
      table.rows.back()[table.label_columns + (model - models.begin())] = answer_of(check, table.notes);
  }
  if (std::ranges::any_of(table.rows, [](const Strings& row) { return has(row, "-"); }))
    table.notes.emplace_back("-: the test is not written for that processor or language.");
  return table;
}

}  // namespace

std::vector<AnswerTable> answer_tables(const std::vector<CheckRecord>& checks, CheckView view) {
  std::vector<AnswerTable> tables{answer_table("Can the forbidden outcome happen? The models answer; nothing is run.",
                                               checks, view, outcome_answer)};
  Strings outcomes;
  Strings key;
  const auto labels = test_labels(checks);
  for (const CheckRecord& check : checks) {
    if (labels.size() <= most_outcomes_named)
      add_once(outcomes, fmt::format("In {}, the forbidden outcome is {}.", labels.at({check.test, check.file}),
                                     check.forbidden_name.empty() ? state_words(check.forbidden_outcome)
                                                                  : "that " + check.forbidden_name));
    if (view.shows_every_model && (view.names_models || model_title(check.prediction.model) == check.prediction.model))
      add_once(key, fmt::format("{} is {}", check.prediction.model, check.model_meaning));
  }
  Strings& notes = tables[0].notes;
  notes.insert(notes.begin(), outcomes.begin(), outcomes.end());
  if (!key.empty()) notes.push_back(fmt::format("The models: {}.", join(key, "; ")));
  if (!checks.empty() && checks[0].starvation)
    tables.push_back(
        answer_table("Can a thread starve, if each repeats its body for ever?", checks, view, starvation_answer));
  return tables;
}

Strings limit_warnings(const std::vector<CheckRecord>& checks) {
  Strings warnings;
  for (const CheckRecord& check : checks)
    if (const Prediction& answer = check.prediction; !answer.limit.empty())
      warnings.push_back(fmt::format("{} under {}: the search stopped at {}",
                                     variant_title(check.test, check.order, check.fence), answer.model, answer.limit));
  return warnings;
}

}  // namespace fenceline::report
