// Colour and columns for plain text.
#pragma once

#include <cstdint>

#include "base/support/text.hpp"

namespace fenceline::report {

enum class Tone : std::uint8_t { plain, bold, dim, red, green, yellow };

struct Style {
  bool colour = false;
  std::size_t width = 80;
  bool details = false;  // show everything that the plain form leaves out

  // Also makes users' text safe to print.
  std::string paint(std::string_view text, Tone tone) const;
  std::string paragraph(std::string_view text, std::string_view indent = "", Tone tone = Tone::plain) const;
  // A paragraph whose later lines are indented to stand under the end of the lead.
  std::string item(const std::string& lead, std::string_view text) const;
};

// So many columns of a grid fit side by side; any more go in a table below.
constexpr std::size_t fences_across = 3;

struct TableCell {
  std::string text;  // may hold newlines
  Tone tone = Tone::plain;
  bool right_aligned = false;
  bool spans = false;  // runs on to the end of its line, whatever the columns' widths
};

using TableRow = std::vector<TableCell>;

// Narrows the widest columns, breaking their text at spaces, until the table fits the width.
std::string lay_out_table(const std::vector<TableRow>& rows, const Style& style, std::string_view indent = "  ");

// The changed lines, marked - and +, under the heading of their thread and with a little context.
std::string diff_text(std::string_view before, std::string_view after, const Style& style);

}  // namespace fenceline::report
