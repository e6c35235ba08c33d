// Assembly threads as text.
#include <fmt/format.h>

#include <algorithm>

#include "language/syntax/assembly.hpp"

namespace fenceline::language {

std::string assembly_line_text(const Test& test, const Thread& thread, int line, InstructionText text_of) {
  Strings found;
  for (const Instruction& instruction : thread.code)
    if (instruction.line == line && instruction.opcode != Opcode::label)
      found.push_back(text_of(test, thread, instruction));
  return join(found, " ");
}

std::string print_assembly_threads(const Test& test, InstructionText text_of) {
  std::vector<Strings> columns;
  std::size_t rows = 0;
  for (const Thread& thread : test.threads) {
    Strings column{fmt::format("P{}", columns.size())};
    for (const Instruction& instruction : thread.code) column.push_back(text_of(test, thread, instruction));
    rows = std::max(rows, column.size());
    columns.push_back(std::move(column));
  }
  Strings lines(rows);
  for (Strings& column : columns) {
    column.resize(rows);
    std::size_t width = 0;
    for (const std::string& cell : column) width = std::max(width, cell.size());
    for (std::size_t row = 0; row < rows; ++row)
      lines[row] += fmt::format(" {:<{}} {}", column[row], width, &column == &columns.back() ? ";\n" : "|");
  }
  return join(lines, "") + "\n";
}

}  // namespace fenceline::language
