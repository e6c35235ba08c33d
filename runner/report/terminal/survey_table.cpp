#include "report/terminal/survey_table.hpp"

#include <fmt/format.h>

#include "base/support/lookup.hpp"
#include "base/support/numbers.hpp"
#include "record/survey.hpp"
#include "report/phrases/wording.hpp"

namespace fenceline::report {

namespace {

constexpr std::array pair_words{
    "a store, then a load", "a store, then a store",           "a load, then a load",
    "a load, then a store", "a streaming store, then a store", "the same with an sfence between"};
constexpr std::array<std::pair<const char*, const char*>, 3> surveyed_models{
    {{"x86", "tso"}, {"ARM", "armv8"}, {"RISC-V", "rvwmo"}}};

// Of several placements, the one that showed most.
const RunRecord* run_of(const Results& results, const SurveyedPair& pair) {
  const RunRecord* best = nullptr;
  for (const RunRecord& run : results.runs) {
    if (run.test != pair.test || run.order != pair.order || run.fence != pair.fence) continue;
    if (!pair.is_x86s_own() && !prediction_of(run.predictions, "rvwmo")) continue;
    if (!best || run.forbidden > best->forbidden) best = &run;
  }
  return best;
}

std::string measured_words(const RunRecord& run) {
  if (run.forbidden > 0) return fmt::format("reordered, {}", percentage(run.forbidden, run.iterations));
  const char* lead = run.verdict == Verdict::inconclusive ? "no evidence from" : "never in";
  return fmt::format("{} {}", lead, abbreviated(static_cast<double>(run.iterations)));
}

std::string allowed_words(const RunRecord& run, std::string_view model) {
  const Prediction* prediction = prediction_of(run.predictions, model);
  if (!prediction) return "-";
  if (!prediction->allowed) return "unknown";
  return *prediction->allowed ? "may swap" : "in order";
}

}  // namespace

std::string survey_table(const Results& results, const Style& style) {
  std::vector<TableRow> rows{
      {{"in one thread", Tone::dim}, {results.machine.emulated ? "under emulation" : "on this machine", Tone::dim}}};
  for (const auto& [family, model] : surveyed_models) rows[0].push_back({family, Tone::dim});
  for (const SurveyedPair& pair : surveyed_pairs) {
    const RunRecord* run = run_of(results, pair);
    if (!run && !pair.is_x86s_own()) return "";
    if (!run) continue;
    TableRow& row = rows.emplace_back(TableRow{{pair_words.at(static_cast<std::size_t>(pair.kind))},
                                               {measured_words(*run), run->forbidden > 0 ? Tone::red : Tone::plain}});
    for (const auto& [family, model] : surveyed_models) row.push_back({allowed_words(*run, model)});
  }
  return style.paragraph(
             "Can two accesses to different locations take effect in the other order? The last three "
             "columns say what each architecture allows.") +
         lay_out_table(rows, style, "");
}

}  // namespace fenceline::report
