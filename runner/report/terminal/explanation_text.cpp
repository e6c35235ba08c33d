// An explanation on a terminal.
#include <fmt/format.h>

#include "base/support/lookup.hpp"
#include "report/phrases/wording.hpp"
#include "report/terminal/views.hpp"

namespace fenceline::report {

std::string explanation_text(const Explanation& explanation, const Style& style) {
  std::string text = style.paragraph(explanation.headline);
  const bool in_time_order = !explanation.stores.empty();
  constexpr std::size_t most_store_columns = 3;
  const bool has_columns = explanation.stores.size() <= most_store_columns;
  std::vector<TableRow> rows;
  if (in_time_order) {
    rows.push_back({{"step", Tone::dim}, {"", Tone::dim}, {"what happens", Tone::dim}});
    for (const std::string& store : explanation.stores)
      if (has_columns) rows[0].push_back({store, Tone::dim});
  }
  const ExplanationStep* previous = nullptr;
  int number = 0;
  for (const ExplanationStep& step : explanation.steps) {
    if (step.begins_loop) rows.push_back({{""}, {""}, {loop_words, Tone::bold, false, true}});
    const Tone tone = step.reordered ? Tone::red : Tone::plain;
    const std::string mark = step.reordered ? "!" : "";
    const TableRow lead{{in_time_order ? mark + std::to_string(++number) : mark, tone, true},
                        {thread_name(step.thread), tone}};
    const bool repeats_source =
        previous && previous->thread == step.thread && previous->line == step.line && previous->source == step.source;
    rows.push_back(lead);
    if (!step.source.empty() && !repeats_source) {
      rows.back().push_back(
          {fmt::format("{}{}: {}", step.file.empty() ? "line " : file_name_of(step.file) + ":", step.line, step.source),
           Tone::dim, false, true});
      rows.emplace_back(lead.size());
    }
    rows.back().push_back({step.effect, tone});
    // A store is shown again only when it has changed, so that the eye finds the change.
    for (std::size_t i = 0; i < step.stores.size(); ++i) {
      const std::string contents = step.stores[i].empty() ? "empty" : step.stores[i];
      const bool is_unchanged =
          previous ? previous->stores[i] == step.stores[i] : !has_columns && step.stores[i].empty();
      if (has_columns) rows.back().push_back({is_unchanged ? "." : contents});
      if (!has_columns && !is_unchanged)
        rows.push_back({{}, {}, {fmt::format("  {}: {}", explanation.stores[i], contents), Tone::dim}});
    }
    previous = &step;
  }
  if (!rows.empty()) text += "\n" + lay_out_table(rows, style, "");
  return text + conclusion_text(explanation, style);
}

std::string conclusion_text(const Explanation& explanation, const Style& style) {
  std::string text;
  for (const std::string& paragraph : split_lines(explanation.conclusion)) text += "\n" + style.paragraph(paragraph);
  for (const std::string& reason : explanation.reasons) text += style.item("  - ", reason);
  return text;
}

}  // namespace fenceline::report
