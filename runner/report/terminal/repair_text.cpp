// A repair on a terminal.
#include <fmt/format.h>

#include "base/support/lookup.hpp"
#include "base/support/numbers.hpp"
#include "record/verdict.hpp"
#include "report/phrases/wording.hpp"
#include "report/terminal/views.hpp"

namespace fenceline::report {

std::string repair_heading(const std::string& title, const RepairRecord& repair, const Style& style) {
  const std::string doubt = repair.bound.empty() ? "" : fmt::format(": within {} only; not a proof", repair.bound);
  return style.paint(title, Tone::bold) + style.paint(doubt, Tone::yellow) + "\n";
}

std::string before_and_after_text(const Results& results, const Style& style) {
  const std::size_t placements = results.runs.size() / 2;
  if (placements == 0) return "";
  std::vector<std::pair<std::string, const RunRecord*>> rows;
  for (std::size_t i = 0; i < 2 * placements; ++i) {
    const std::string where = placements > 1 ? " on " + results.runs[i].placement : "";
    rows.emplace_back((i < placements ? "before" : "after") + where, &results.runs[i]);
  }
  const SavedRun& after = results.runs.back();
  const std::string price = price_change_words(results.runs[placements - 1], after);
  return "\n" + style.paragraph(fmt::format("Run on {}:", machine_words(results.machine, true))) +
         run_rows(rows, style) + style.paragraph("After the repair: " + after.meaning) +
         (price.empty() ? "" : style.paragraph("The price: " + price));
}

std::string repair_text(const RepairRecord& repair, const Style& style) {
  const std::string text = style.paragraph(repair_summary(repair));
  return repair.status == RepairRecord::Status::found ? text + "\n" + diff_text(repair.before, repair.after, style)
                                                      : text;
}

}  // namespace fenceline::report
