// From a C or C++ file to what simulating it found.
#pragma once

#include <functional>

#include "experiment/run/kernels.hpp"
#include "record/program_check.hpp"
#include "record/repair_record.hpp"

namespace fenceline::experiment {

struct ProgramRequest {
  CompilerChoice compiler;
  std::uint64_t seed = 1;
  std::optional<std::uint64_t> executions;
  std::optional<double> seconds;
  std::optional<std::uint64_t> proof_runs;  // in place of a time, so that every machine gives the same answer
  Strings arguments;
  std::string build_folder;  // with a compile_commands.json, or empty
  Strings allowed_races;
  bool is_rc11 = false;  // with release sequences as they were before C++20
  std::function<void(std::uint64_t executions, double share)> on_progress;  // of a proof
};

struct ProgramFix {
  record::ProgramCheck before;
  record::RepairRecord repair;
};

// These throw BadInput if the program does not build.
record::ProgramCheck check_program(const std::string& path, const ProgramRequest& request);
// With no failure, its finding tells of an output: the seed's own, or else one that needs weak memory.
record::ProgramCheck explain_program(const std::string& path, const ProgramRequest& request, bool tells_seed);
ProgramFix fix_program(const std::string& path, const ProgramRequest& request);

}  // namespace fenceline::experiment
