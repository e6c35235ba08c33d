#include "report/terminal/style.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace fenceline::report {
namespace {

constexpr std::size_t gutter = 2;

struct ColumnWidth {
  std::size_t width = 0;
  std::size_t longest_word = 0;
};

std::vector<ColumnWidth> fit_columns(const std::vector<TableRow>& rows, std::size_t room) {
  std::vector<ColumnWidth> columns;
  for (const TableRow& row : rows) {
    columns.resize(std::max(columns.size(), row.size()));
    for (std::size_t i = 0; i < row.size() && !row[i].spans; ++i) {
      for (const std::string& line : split(row[i].text, '\n'))
        columns[i].width = std::max(columns[i].width, display_width(line));
      for (const std::string& word : split_words(row[i].text))
        columns[i].longest_word = std::max(columns[i].longest_word, display_width(word));
    }
  }
  std::size_t total = 0;
  for (const ColumnWidth& column : columns) total += column.width + gutter;
  for (; total > room + gutter; --total) {
    const auto slack = [](const ColumnWidth& column) { return column.width > column.longest_word ? column.width : 0; };
    const auto widest =
        std::max_element(columns.begin(), columns.end(),
                         [&](const ColumnWidth& a, const ColumnWidth& b) { return slack(a) < slack(b); });
    if (slack(*widest) == 0) break;
    --widest->width;
  }
  return columns;
}

Strings cell_lines(const TableCell& cell, std::size_t width) {
  Strings lines;
  for (const std::string& line : split(cell.text, '\n')) {
    const Strings parts = display_width(line) <= width ? Strings{line} : split_lines(wrap_text(line, width));
    lines.insert(lines.end(), parts.begin(), parts.end());
  }
  return lines;
}

}  // namespace

std::string Style::paint(std::string_view text, Tone tone) const {
  constexpr std::array<const char*, 6> codes{"", "1", "2", "1;31", "32", "33"};
  if (!colour || tone == Tone::plain || text.empty()) return printable(text);
  return fmt::format("\x1b[{}m{}\x1b[0m", codes.at(static_cast<std::size_t>(tone)), printable(text));
}

std::string Style::paragraph(std::string_view text, std::string_view indent, Tone tone) const {
  std::string painted;
  for (const std::string& line : split_lines(wrap_text(printable(text), width, indent)))
    painted += paint(line, tone) + "\n";
  return painted;
}

std::string Style::item(const std::string& lead, std::string_view text) const {
  const std::string lines = paragraph(text, std::string(lead.size(), ' '));
  return lines.empty() ? "" : lead + lines.substr(lead.size());
}

std::string lay_out_table(const std::vector<TableRow>& rows, const Style& style, std::string_view indent) {
  const std::vector<ColumnWidth> columns = fit_columns(rows, style.width - indent.size());
  std::string text;
  for (const TableRow& row : rows) {
    std::vector<Strings> cells;
    std::size_t height = 1;
    std::size_t used = indent.size();
    for (std::size_t i = 0; i < row.size(); ++i) {
      cells.push_back(
          cell_lines(row[i], row[i].spans ? style.width - std::min(style.width - 20, used) : columns[i].width));
      height = std::max(height, cells.back().size());
      used += columns[i].width + gutter;
    }
    for (std::size_t at = 0; at < height; ++at) {
      std::string line(indent);
      for (std::size_t i = 0; i < row.size(); ++i) {
        const std::string content = at < cells[i].size() ? cells[i][at] : "";
        const std::string padding(columns[i].width - std::min(columns[i].width, display_width(content)), ' ');
        line.append(row[i].right_aligned ? padding : "").append(style.paint(content, row[i].tone));
        line.append(row[i].right_aligned ? "" : padding).append(gutter, ' ');
      }
      text.append(line, 0, line.find_last_not_of(' ') + 1).append("\n");
    }
  }
  return text;
}

}  // namespace fenceline::report
