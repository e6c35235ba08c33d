// The C++ variables that a thread's asm statement takes, and which of them get a register of the processor.
#pragma once

#include <optional>

#include "base/support/text.hpp"
#include "language/ir/test.hpp"

namespace fenceline::language {

// A register of the test, such as r3, or the address of a location, such as l0.
struct AsmVariable {
  std::string name;
  bool is_written = false;
  bool needs_initial = false;  // something may read it before it is written
  bool is_accumulator = false;
  int priority = 0;
  std::optional<int> slot;  // if it has no register: its place in the thread's private array
};

// A spilled variable passes through a carrier register whenever an instruction uses it. None uses more than these.
constexpr int most_carriers = 4;

// The names of the variables that one instruction reads, and of those that it writes.
struct VariableUse {
  Strings read;
  Strings written;
};

VariableUse variable_use(const Instruction& instruction);

// `free_registers` is how many the compiler can spare on this processor.
std::vector<AsmVariable> place_variables(const Thread& thread, int free_registers);

}  // namespace fenceline::language
