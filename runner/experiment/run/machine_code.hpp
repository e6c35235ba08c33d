// A test's machine code, for this processor or for the one that a cross compiler is for.
#pragma once

#include "experiment/run/kernels.hpp"

namespace fenceline::experiment {

struct MachineCode {
  std::string compiler;  // its version and flags
  std::string text;
};

// Throws EnvironmentError if the compiler cannot take the test, or its output cannot be read.
MachineCode machine_code_of(const language::Test& test, const CompilerChoice& choice);

}  // namespace fenceline::experiment
