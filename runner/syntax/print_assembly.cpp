// Assembly threads as text.
#include <fmt/core.h>

#include <algorithm>

#include "program/spell_instruction.hpp"
#include "syntax/print.hpp"

namespace fenceline {
namespace {

std::string register_text(Dialect dialect, const std::string& name, int bits) {
  if (dialect == Dialect::x86) return name;
  if (dialect == Dialect::aarch64) return fmt::format("{}{}", bits == 32 ? 'W' : 'X', name.substr(1));
  if (bits == 64) return fmt::format("%{}", name);
  return name[1] <= '9' ? fmt::format("%{}d", name) : fmt::format("%e{}", name.substr(1));
}

}  // namespace

std::string instruction_text(const Program& program, const Thread& thread, const Instruction& instruction) {
  const Dialect dialect = program.dialect;
  const OperandSpelling spelling{
      .reg =
          [&](int reg, int bits) {
            return register_text(dialect, reg == zero_register ? "XZR" : thread.registers[reg].name, bits);
          },
      .location = [&](int location) { return program.locations[location].name; },
      .label = [&](Value label) { return thread.labels[label]; },
  };
  return spell_instruction(instruction, dialect, spelling);
}

std::string print_assembly_threads(const Program& program) {
  std::vector<Strings> columns;
  std::size_t rows = 0;
  for (const Thread& thread : program.threads) {
    Strings column{fmt::format("P{}", columns.size())};
    for (const Instruction& instruction : thread.code) column.push_back(instruction_text(program, thread, instruction));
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
  return join(lines, "");
}

}  // namespace fenceline
