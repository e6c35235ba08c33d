#include "experiment/simulation.hpp"

#include "base/machine/folders.hpp"
#include "base/machine/parts.hpp"
#include "hardware/compile/compiler.hpp"
#include "simulator/driver/strengthen.hpp"

namespace fenceline::experiment {
namespace {

constexpr double default_seconds = 2;

simulator::Toolchain find_toolchain(const CompilerChoice& choice) {
  const fs::path runtime = require_part(simulator_part);
  const hardware::Compiler compiler = hardware::find_compiler(choice.command, {});
  return {compiler.command, contains(compiler.version, "clang"), runtime};
}

struct Simulation {
  Simulation(const std::string& path, const ProgramRequest& asked)
      : program(simulator::build_program(find_toolchain(asked.compiler), path, asked.compiler.flags, folder.path())),
        request{.seed = asked.seed,
                .executions = asked.executions.value_or(0),
                .seconds = asked.seconds.value_or(asked.executions ? 0 : default_seconds),
                .explains = true},
        found(simulator::simulate(program, request)),
        check(simulator::check_of(path, program, request, found)) {}

  ScratchFolder folder{folder_that_runs_code(temporary_folder())};
  simulator::BuiltProgram program;
  simulator::Request request;
  simulator::Answer found;
  record::ProgramCheck check;
};

}  // namespace

bool is_whole_program(const std::string& word) { return simulator::is_program_source(word); }

record::ProgramCheck check_program(const std::string& path, const ProgramRequest& request) {
  return Simulation(path, request).check;
}

ProgramFix fix_program(const std::string& path, const ProgramRequest& request) {
  const Simulation run(path, request);
  if (!run.check.failure) return {run.check};
  return {run.check, simulator::strengthen(run.program, run.request, run.found)};
}

}  // namespace fenceline::experiment
