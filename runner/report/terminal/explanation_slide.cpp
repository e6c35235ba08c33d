// An explanation that fits a slide.
#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "base/support/lookup.hpp"
#include "base/support/numbers.hpp"
#include "report/phrases/wording.hpp"
#include "report/terminal/views.hpp"

namespace fenceline::report {
namespace {

constexpr int most_lines = 29;
constexpr std::size_t narrowest_column = 24;

using Steps = std::vector<const ExplanationStep*>;

int lines_in(std::string_view text) { return static_cast<int>(std::ranges::count(text, '\n')); }

std::string fitted(std::string text, std::size_t width) {
  if (display_width(text) <= width) return text;
  text.resize(width - 3);
  while (!text.empty() && static_cast<unsigned char>(text.back()) >= 0x80) text.pop_back();
  return text + "...";
}

std::string short_source(std::string source, std::size_t width) {
  for (const char* needless : {"memory_order_", "_explicit", "atomic_"})
    if (source.size() > width) source = replace_all(source, needless, "");
  return source;
}

class Slide {
 public:
  Slide(const Explanation& explanation, const Style& style)
      : style_(style), has_loop_(std::ranges::any_of(explanation.steps, &ExplanationStep::begins_loop)) {
    in_time_order_ = !explanation.stores.empty() || has_loop_;
    for (const ExplanationStep& step : explanation.steps) {
      if (step.begins_loop) loop_start_ = &step;
      if (step.detail < static_cast<int>(Detail::needless)) steps_.push_back(&step);
      add_once(threads_, step.thread);
    }
    std::ranges::sort(threads_);
    width_ = std::max(narrowest_column, style.width / std::max<std::size_t>(1, threads_.size()));
  }

  // The source lines go first, then the early steps that matter least. A loop is shown whole.
  std::string within(int lines) {
    if (std::string text = table(true); lines_in(text) <= lines) return text;
    for (const int detail : {static_cast<int>(Detail::useful), 0}) {
      const auto can_go = [&](const ExplanationStep* step) {
        return step->detail == detail && !step->reordered && (!has_loop_ || step < loop_start_);
      };
      while (threads_.size() <= 2 && lines_in(table(false)) > lines && std::ranges::any_of(steps_, can_go))
        steps_.erase(std::ranges::find_if(steps_, can_go));
    }
    return table(false);
  }

  std::size_t shown() const { return steps_.size(); }

 private:
  struct Cell {
    std::string text;
    Tone tone = Tone::plain;
  };
  using Column = std::vector<Cell>;

  void add(Column& column, const ExplanationStep& step, bool with_source) const {
    const std::string line = step.source.empty() ? "" : fmt::format("line {}: ", step.line);
    if (with_source)
      for (const std::string& part :
           split_lines(wrap_text(line + short_source(step.source, width_ - line.size() - 3), width_ - 1, "  ")))
        column.push_back({fitted(part, width_ - 1), Tone::dim});
    const std::string lead = shows_sources_ ? "  " : line;
    std::string effect = step.effect;
    if (lead.size() + effect.size() + 3 > width_)
      effect = replace_all(replace_all(effect, "'s store on line", ", line"), "the initial value", "initial");
    column.push_back(
        {fitted((step.reordered ? "! " : "  ") + lead + effect, width_ - 1), step.reordered ? Tone::red : Tone::plain});
  }

  std::string table(bool with_sources) {
    shows_sources_ = with_sources;
    std::vector<Column> columns;
    columns.reserve(threads_.size());
    for (const int thread : threads_) columns.push_back({{"  " + thread_name(thread), Tone::bold}});
    std::size_t height = 1;
    std::size_t loop_row = 0;
    std::vector<int> last_line(threads_.size(), -1);
    for (const ExplanationStep* step : steps_) {
      const auto index = std::ranges::find(threads_, step->thread) - threads_.begin();
      if (has_loop_ && step >= loop_start_ && loop_row == 0) loop_row = height;
      if (in_time_order_) columns[index].resize(height);
      add(columns[index], *step,
          with_sources && !step->source.empty() && std::exchange(last_line[index], step->line) != step->line);
      height = std::max(height, columns[index].size());
    }
    std::string text;
    for (std::size_t row = 0; row < height; ++row) {
      if (has_loop_ && row == loop_row && row > 0) text += style_.paint(loop_words, Tone::bold) + "\n";
      text += row_text(columns, row);
    }
    return text;
  }

  std::string row_text(const std::vector<Column>& columns, std::size_t row) const {
    std::string text;
    std::size_t used = 0;
    for (std::size_t index = 0; index < columns.size(); ++index) {
      if (row >= columns[index].size() || columns[index][row].text.empty()) continue;
      const Cell& cell = columns[index][row];
      text += std::string(index * width_ - used, ' ') + style_.paint(cell.text, cell.tone);
      used = index * width_ + display_width(cell.text);
    }
    return text + "\n";
  }

  const Style& style_;
  bool has_loop_;
  bool in_time_order_ = false;
  bool shows_sources_ = false;
  const ExplanationStep* loop_start_ = nullptr;
  Steps steps_;
  std::vector<int> threads_;
  std::size_t width_ = 0;
};

}  // namespace

std::string explanation_slide(const Explanation& explanation, const Style& style) {
  if (explanation.steps.empty()) return explanation_text(explanation, style);
  const std::string head = style.paragraph(explanation.headline) + "\n";
  std::string foot = explanation.conclusion.empty() ? "" : "\n" + style.paragraph(explanation.conclusion);
  for (const std::string& reason : explanation.reasons)
    foot += fmt::format("  {}\n", fitted(short_source(printable(reason), style.width - 2), style.width - 2));

  Slide slide(explanation, style);
  std::string text = head + slide.within(most_lines - lines_in(head + foot) - 1) + foot;
  if (slide.shown() == explanation.steps.size()) return text;
  return text +
         style.paint(fmt::format("These are {} of its {}; explain --full shows all, each with its line of code.",
                                 slide.shown(), counted(explanation.steps.size(), "step")),
                     Tone::dim) +
         "\n";
}

}  // namespace fenceline::report
