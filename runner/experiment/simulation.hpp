// From a C or C++ file to what simulating it found.
#pragma once

#include "experiment/kernels.hpp"
#include "results/program_check.hpp"

namespace fenceline {

struct ProgramRequest {
  CompilerChoice compiler;
  std::uint64_t seed = 1;
  std::optional<std::uint64_t> executions;
  std::optional<double> seconds;
};

bool is_whole_program(const std::string& word);

// Both throw std::runtime_error if the program does not build.
ProgramCheck check_program(const std::string& path, const ProgramRequest& request);
ProgramRepair fix_program(const std::string& path, const ProgramRequest& request);

}  // namespace fenceline
