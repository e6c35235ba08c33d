#include "experiment/program/simulation.hpp"

#include "base/machine/folders.hpp"
#include "base/machine/parts.hpp"
#include "base/support/lookup.hpp"
#include "hardware/compile/compiler.hpp"
#include "simulator/driver/strengthen.hpp"

namespace fenceline::experiment {
namespace {

constexpr double default_seconds = 2;
// Where the budget is a count.
constexpr double seconds_for_one_execution = 10;
constexpr std::uint64_t executions_before_a_proof = 1000;

simulator::Toolchain find_toolchain(const CompilerChoice& choice) {
  const fs::path runtime = installed_file("libfenceline_simulated.so");
  if (runtime.empty()) throw_lacking(simulator_part);
  const hardware::Compiler compiler = hardware::find_compiler(choice.command, {});
  return {compiler.command, contains(compiler.version, "clang"), runtime};
}

simulator::Simulation prepare(const std::string& path, const ProgramRequest& asked, const fs::path& folder) {
  simulator::Simulation simulation{
      simulator::build_program(find_toolchain(asked.compiler), path, asked.compiler.flags, asked.build_folder, folder)};
  simulation.program.arguments = asked.arguments;
  const record::BlindSpots& blind = simulation.program.blind_spots;
  const std::uint64_t executions = asked.executions.value_or(asked.proof_runs ? executions_before_a_proof : 0);
  const double seconds = asked.seconds.value_or(executions > 0 ? 0 : default_seconds);
  simulation.request = {
      .seed = asked.seed,
      .executions = executions,
      .seconds = seconds,
      .seconds_for_one = seconds == 0 ? seconds_for_one_execution : std::max(seconds, default_seconds),
      .proof_seconds = seconds,
      .proof_runs = asked.proof_runs.value_or(0),
      .explains = true,
      .own_folder = fs::absolute(path).lexically_normal().parent_path().string(),
      .sees_all_code = blind.libraries.empty() && blind.unseen.empty(),
      .is_rc11 = asked.is_rc11};
  simulation.progress = asked.on_progress;
  for (const std::string& pattern : asked.allowed_races) simulation.allowed_races.push_back({pattern});
  return simulation;
}

struct CheckedProgram {
  CheckedProgram(const std::string& path, const ProgramRequest& asked)
      : simulation(prepare(path, asked, folder.path())),
        found(simulator::simulate(simulation)),
        check(simulator::check_of(path, simulation, found)) {}

  ScratchFolder folder{folder_that_runs_code(temporary_folder())};
  simulator::Simulation simulation;
  simulator::Answer found;
  record::ProgramCheck check;
};

}  // namespace

record::ProgramCheck check_program(const std::string& path, const ProgramRequest& request) {
  return CheckedProgram(path, request).check;
}

record::ProgramCheck explain_program(const std::string& path, const ProgramRequest& request, bool tells_seed) {
  CheckedProgram run(path, request);
  record::ProgramCheck& check = run.check;
  const auto* weak =
      find_first(check.outputs, [](const record::ProgramOutput& output) { return output.needs_weak_memory; });
  if (!check.failure && check.stop == record::Cause::none && !check.outputs.empty() && (tells_seed || weak))
    check.finding = simulator::tell_output(run.simulation, tells_seed ? request.seed : weak->seed);
  return check;
}

ProgramFix fix_program(const std::string& path, const ProgramRequest& request) {
  const CheckedProgram run(path, request);
  if (run.check.stop != record::Cause::none) return {run.check, {.status = record::RepairRecord::Status::no_answer}};
  if (!run.check.failure) return {run.check};
  return {run.check, simulator::strengthen(run.simulation, run.found)};
}

}  // namespace fenceline::experiment
