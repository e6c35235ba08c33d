#include "experiment/simulation.hpp"

#include "codegen/compiler.hpp"
#include "machine/folders.hpp"
#include "simulate/strengthen.hpp"

namespace fenceline {
namespace {

constexpr double default_seconds = 2;

simulation::Toolchain find_toolchain(const CompilerChoice& choice) {
  const fs::path runtime = installed_file("libfenceline_simulated.so");
  if (runtime.empty())
    throw std::runtime_error(
        "this fenceline cannot simulate programs: that needs Linux with glibc 2.34 and libdw, and a build that is not "
        "static. On a Mac, use a Linux container");
  const Compiler compiler = find_compiler(choice.program, {});
  return {compiler.command, contains(compiler.version, "clang"), runtime};
}

struct Simulation {
  Simulation(const std::string& path, const ProgramRequest& asked)
      : program(simulation::build_program(find_toolchain(asked.compiler), path, asked.compiler.flags, folder.path())),
        request{.seed = asked.seed,
                .executions = asked.executions.value_or(0),
                .seconds = asked.seconds.value_or(asked.executions ? 0 : default_seconds),
                .explains = true},
        found(simulation::simulate(program, request)),
        check(simulation::check_of(path, program, request, found)) {}

  ScratchFolder folder{folder_that_runs_code(fs::temp_directory_path())};
  simulation::BuiltProgram program;
  simulation::Request request;
  simulation::Finding found;
  ProgramCheck check;
};

}  // namespace

bool is_whole_program(const std::string& word) { return simulation::is_program_source(word); }

ProgramCheck check_program(const std::string& path, const ProgramRequest& request) {
  return Simulation(path, request).check;
}

ProgramRepair fix_program(const std::string& path, const ProgramRequest& request) {
  const Simulation run(path, request);
  ProgramRepair repair =
      run.check.failure ? simulation::strengthen(run.program, run.request, run.found) : ProgramRepair{};
  repair.before = run.check;
  return repair;
}

}  // namespace fenceline
