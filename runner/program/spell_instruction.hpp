// An instruction in an assembler's syntax. The printer and the code generator differ only in how they name things.
#pragma once

#include <functional>

#include "program/program.hpp"

namespace fenceline {

struct OperandSpelling {
  std::function<std::string(int reg, int bits)> reg;
  std::function<std::string(int location)> location;
  std::function<std::string(Value label)> label;
};

std::string spell_instruction(const Instruction& instruction, Dialect dialect, const OperandSpelling& spelling);

}  // namespace fenceline
