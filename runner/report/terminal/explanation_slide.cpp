// An explanation in its plain form, which fits a slide.
#include <fmt/format.h>

#include "base/support/lookup.hpp"
#include "report/phrases/wording.hpp"
#include "report/terminal/views.hpp"

namespace fenceline::report {
namespace {

// A memory that is too large for its column shows only what has changed.
std::string memory_words(const ExplanationStep& step, const ExplanationStep* previous) {
  constexpr std::size_t widest_memory = 20;
  Strings values = split_words(step.stores.at(0));
  if (step.stores[0].size() <= widest_memory) return step.stores[0];
  const Strings before = previous ? split_words(previous->stores.at(0)) : Strings{};
  std::erase_if(values, [&](const std::string& value) { return has(before, value); });
  return (previous ? "... " : "") + join(values, " ");
}

// Two steps of one line, such as the halves of an increment.
bool shares_a_row(const ExplanationStep& first, const ExplanationStep& next) {
  return first.line == next.line && !first.source.empty() && !next.source.empty() && !first.reordered &&
         !next.reordered;
}

}  // namespace

std::string explanation_hint(const Explanation& explanation, const Style& style) {
  if (explanation.steps.empty() || style.details) return "";
  const bool has_marks = std::ranges::any_of(explanation.steps, &ExplanationStep::reordered);
  return style.paragraph(
      fmt::format(
          "{}This is worked out from the memory model, and not measured. --details shows the code on each line.",
          has_marks ? "A ! marks a step that breaks the order. " : ""),
      "", Tone::dim);
}

std::string explanation_slide(const Explanation& explanation, const Style& style) {
  if (explanation.steps.empty() || style.details) return explanation_text(explanation, style);
  // With no buffers to speak of, only the memory shows that an access went ahead.
  const bool shows_memory =
      explanation.stores.size() == 1 && std::ranges::any_of(explanation.steps, &ExplanationStep::reordered);
  std::vector<TableRow> rows;
  if (shows_memory)
    rows.push_back({{}, {}, {}, {"in the order in which they take effect", Tone::dim}, {"memory", Tone::dim}});
  const ExplanationStep* previous = nullptr;
  for (const ExplanationStep& step : explanation.steps) {
    if (step.begins_loop) rows.push_back({{}, {loop_words, Tone::bold, false, true}});
    if (step.detail == static_cast<int>(Detail::needless)) continue;
    const Tone tone = step.reordered ? Tone::red : Tone::plain;
    const bool goes_on = previous && previous->thread == step.thread && !step.begins_loop;
    if (goes_on && !shows_memory && shares_a_row(*previous, step) && !contains(rows.back().back().text, ";")) {
      rows.back().back().text += "; " + step.effect;
      previous = &step;
      continue;
    }
    TableRow& row =
        rows.emplace_back(TableRow{{step.reordered ? "!" : "", tone},
                                   {goes_on ? "" : thread_name(step.thread), Tone::bold},
                                   {step.source.empty() ? "" : fmt::format("line\u00a0{}", step.line), Tone::dim},
                                   {step.effect, tone}});
    if (shows_memory && (!previous || previous->stores != step.stores)) row.push_back({memory_words(step, previous)});
    previous = &step;
  }
  // The no-break space has kept each line's number beside its word.
  return style.paragraph(explanation.headline) + "\n" + replace_all(lay_out_table(rows, style, ""), "\u00a0", " ") +
         conclusion_text(explanation, style);
}

}  // namespace fenceline::report
