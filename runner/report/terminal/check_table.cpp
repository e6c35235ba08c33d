// `check` on a terminal: tests down, models across.
#include "base/support/lookup.hpp"
#include "report/terminal/views.hpp"

namespace fenceline::report {
namespace {

// The answers of any more go in a table below.
constexpr std::size_t models_across = 5;

Tone tone_of_answer(std::string_view answer) {
  if (answer == "no") return Tone::green;
  return answer == "unknown" || answer == "-" ? Tone::yellow : Tone::red;
}

std::string answers_text(const AnswerTable& table, const Style& style) {
  std::string text = style.paragraph(table.question, "", Tone::bold);
  const std::size_t columns = table.rows[0].size();
  for (std::size_t first = table.label_columns; first < columns; first += models_across) {
    std::vector<TableRow> rows;
    for (const Strings& words : table.rows) {
      TableRow& row = rows.emplace_back();
      for (std::size_t i = 0; i < std::min(columns, first + models_across); ++i) {
        const Tone tone = i < first ? Tone::plain : tone_of_answer(words[i]);
        if (i < table.label_columns || i >= first) row.push_back({words[i], rows.size() == 1 ? Tone::dim : tone});
      }
    }
    text += (first > table.label_columns ? "\n" : "") + lay_out_table(rows, style, "");
  }
  if (!table.notes.empty()) text += "\n";
  for (const std::string& note : table.notes) text += style.paragraph(note);
  return text;
}

}  // namespace

std::string check_table(const std::vector<CheckRecord>& checks, CheckView view, const Style& style) {
  Strings parts;
  for (const AnswerTable& table : answer_tables(checks, view)) parts.push_back(answers_text(table, style));
  return join(parts, "\n");
}

}  // namespace fenceline::report
