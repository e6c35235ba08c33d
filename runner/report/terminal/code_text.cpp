#include "report/terminal/code_text.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/support/lookup.hpp"
#include "record/source_lines.hpp"
#include "report/phrases/vocabulary.hpp"

namespace fenceline::report {

namespace {

constexpr std::size_t most_code_rows = 40;

std::string assembly_rows(std::string_view source) {
  const Strings lines = split_lines(source);
  const auto is_heading = [](const std::string& line) { return trim(line).starts_with("P0") && line.ends_with(';'); };
  std::string text;
  auto row = std::find_if(lines.begin() + static_cast<std::ptrdiff_t>(start_of_code(lines)), lines.end(), is_heading);
  for (; row != lines.end() && row->ends_with(';'); ++row) text += " " + *row + "\n";
  return text;
}

}  // namespace

std::string threads_side_by_side(std::string_view source, const Style& style) {
  std::vector<Strings> columns;
  for (const std::vector<CodeLine>& lines : lines_of_threads(source)) {
    Strings& column = columns.emplace_back(Strings{fmt::format("P{}", columns.size())});
    for (const CodeLine& line : lines)
      if (std::string brief = brief_code(line.text); !brief.empty()) column.push_back(std::move(brief));
  }
  Strings rows = split_lines(assembly_rows(columns.empty() ? source : ""));
  std::size_t first_row = 0;
  std::size_t left = 2;
  for (const Strings& column : columns) {
    const std::size_t width = std::ranges::max(column, {}, &std::string::size).size();
    // A thread that has no room beside the last goes below it.
    if (left > 2 && left + width > style.width) {
      first_row = rows.size();
      left = 2;
    }
    rows.resize(std::max(rows.size(), first_row + column.size()));
    for (std::size_t i = 0; i < column.size(); ++i)
      rows[first_row + i] = fmt::format("{:<{}}{}", rows[first_row + i], left, column[i]);
    left += width + 3;
  }
  const auto is_too_wide = [&](const std::string& row) { return display_width(row) > style.width; };
  if (rows.empty() || rows.size() > most_code_rows || std::ranges::any_of(rows, is_too_wide)) return "";
  return printable(join(rows, "\n")) + "\n";
}

std::string brief_text(const Strings& brief, const Style& style) {
  Strings threads;
  std::string below;
  for (const std::string& code : brief) {
    const std::string name = thread_name(count_of(threads)) + ": ";
    threads.push_back(name + printable(code));
    below += style.item("  " + name, code);
  }
  const std::string beside = "  " + join(threads, "        ");
  return brief.empty() || display_width(beside) > style.width ? below : beside + "\n";
}

std::string numbered_code(std::string_view source, const Style& style) {
  const Strings lines = split_lines(source);
  std::string text;
  for (std::size_t at = start_of_code(lines); at < lines.size(); ++at)
    text +=
        lines[at].empty() ? "\n" : style.paint(fmt::format("{:>2} ", at + 1), Tone::dim) + printable(lines[at]) + "\n";
  return text;
}

}  // namespace fenceline::report
