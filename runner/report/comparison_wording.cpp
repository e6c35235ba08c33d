#include "report/comparison_wording.hpp"

#include <fmt/format.h>

#include "results/verdict.hpp"
#include "support/lookup.hpp"

namespace fenceline {

std::string compared_cell_words(const std::optional<ComparedCell>& cell) {
  if (!cell) return "-";
  const RunRecord& run = cell->total;
  if (can_deadlock(run) || run.verdict == Verdict::model_violated) return join(cell_parts(run), ", ");
  if (run.forbidden > 0) return count_words(run);
  // A log gives no verdicts.
  return fmt::format("{} {}", count_words(run), run.verdict ? verdict_label(run) : verdict_words(Verdict::not_seen));
}

std::string arm_outlook_words(const ComparedRow& row) {
  constexpr std::array words{"",
                             "unknown on ARM",
                             "can fail on ARM",
                             "can fail on newer ARM",
                             "can deadlock on ARM",
                             "undefined: data race",
                             "safe on ARM"};
  return words.at(static_cast<std::size_t>(arm_outlook(row)));
}

std::string predicted_cell_words(const Comparison& comparison, const ComparedRow& row) {
  const std::string words = ran_on_arm(comparison, row) ? "" : arm_outlook_words(row);
  return words.empty() ? "" : fmt::format("[{}]", words);
}

Strings doubts_of(const ComparedRow& row) {
  Strings doubts;
  for (const Prediction& prediction : row.predictions)
    if (!prediction.allowed && !prediction.undefined)
      doubts.push_back(fmt::format("{}: {}", prediction.model, doubt_words(prediction)));
  return doubts;
}

Strings doubts_of(const Comparison& comparison) {
  Strings sentences;
  for (const ComparedRow& row : comparison.rows)
    for (const std::string& doubt : doubts_of(row))
      sentences.push_back(fmt::format("{} under {}.", variant_title(row.test, row.order, row.fence), doubt));
  return sentences;
}

Strings provenance_of(const MachineRecord& machine) {
  Strings sentences;
  if (machine.emulated) sentences.emplace_back("EMULATED: no evidence about real hardware.");
  if (machine.is_browser())
    sentences.emplace_back("Measured in a browser, with threads that cannot be pinned.");
  else if (!machine.harness.empty())
    sentences.push_back(fmt::format("Measured {}with another harness, {}.", machine.credit.empty() ? "" : "by others ",
                                    machine.harness));
  if (!machine.credit.empty()) sentences.push_back(machine.credit);
  sentences.insert(sentences.end(), machine.cautions.begin(), machine.cautions.end());
  return sentences;
}

Strings predicting_models(const Comparison& comparison) {
  Strings models;
  for (const ComparedRow& row : comparison.rows)
    for (const Prediction& prediction : row.predictions) add_once(models, prediction.model);
  return models;
}

}  // namespace fenceline
