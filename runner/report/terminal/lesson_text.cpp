#include "report/terminal/lesson_text.hpp"

#include <fmt/format.h>

#include "report/phrases/wording.hpp"
#include "report/terminal/views.hpp"

namespace fenceline::report {

std::string textbook_words(const CheckRecord& sc, std::string_view forbidden_outcome) {
  const std::string lead = "The textbook lets the threads take turns, each in program order.";
  const Prediction& answer = sc.prediction;
  if (answer.allowed == true)
    return fmt::format("{} Even so, some interleaving ends in the forbidden outcome, {}: there is no proof to be had.",
                       lead, forbidden_outcome);
  if (answer.deadlock) return lead + " Even so, some interleaving ends in a deadlock.";
  if (!answer.limit.empty() || !sc.fault.empty())
    return fmt::format("{} The interleavings could not all be checked: {}.", lead,
                       sc.fault.empty() ? "the search stopped at " + answer.limit : sc.fault);
  return fmt::format(
      "{} We have just checked every such interleaving, {} states in all. None ends in the forbidden outcome, {}, and "
      "none deadlocks.",
      lead, sc.states_visited, forbidden_outcome);
}

std::string partial_repair_text(const RepairRecord& repair, const Style& style) {
  const std::string warning = repair_warning(repair);
  return repair_text(repair, style) +
         (warning.empty() ? "" : style.paragraph(fmt::format("Do not copy it: {}.", warning)));
}

std::string same_repair_words(const Strings& processors) {
  return fmt::format("{} {} exactly this repair, so nothing cheaper would do there.", join_in_words(processors),
                     processors.size() == 1 ? "needs" : "need");
}

std::string language_repair_title(const RepairRecord& repair) {
  const std::string promiser = language_words(repair.model);
  if (repair.bound.empty()) return fmt::format("The repair that {} guarantees", promiser);
  return fmt::format("The repair for {}, checked within {} only; not a proof", promiser, repair.bound);
}

std::string price_text(const RunRecord& before, const RunRecord& after, const Style& style) {
  std::string text = run_rows({{"before", &before}, {"after", &after}}, style);
  text += style.paragraph(capitalised(price_change_words(before, after)));
  if (!before.shared_cost_ns || !after.shared_cost_ns || !before.cost_ns || !after.cost_ns) return text;
  return text + style.paragraph(fmt::format("On one core, with nothing shared, all threads' code goes from {} to {}.",
                                            nanoseconds_words(before.cost_ns), nanoseconds_words(after.cost_ns)));
}

}  // namespace fenceline::report
