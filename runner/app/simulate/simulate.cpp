// What check, explain and fix do when they are given C or C++ programs in place of tests.
#include <fmt/format.h>

#include "app/cli/console.hpp"
#include "app/cli/programs.hpp"
#include "base/support/errors.hpp"
#include "base/support/interruption.hpp"
#include "base/support/lookup.hpp"
#include "base/support/numbers.hpp"
#include "experiment/program/simulation.hpp"
#include "report/export/formats.hpp"
#include "report/terminal/views.hpp"

namespace fenceline::app {
namespace {

experiment::ProgramRequest program_request(const Arguments& arguments) {
  for (const char* option : {"order", "fence", "unroll", "max-time", "cpus", "placement"})
    if (arguments.has(option))
      throw BadInput(
          fmt::format("--{} is for .litmus tests; a program is simulated as written, under C++'s model", option));
  const std::string model = arguments.get("model").value_or("c++");
  if (model != "c++" && model != "rc11")
    throw BadInput(fmt::format("--model {} is for .litmus tests; a program is simulated under c++ or rc11", model));
  refuse_both(arguments, "iterations", "time");
  refuse_both(arguments, "max-states", "time");
  catch_interrupts();
  experiment::ProgramRequest request{compiler_choice(arguments)};
  request.compiler.flags.insert(request.compiler.flags.end(),
                                arguments.words.end() - static_cast<std::ptrdiff_t>(arguments.after_dashes),
                                arguments.words.end());
  if (const auto text = arguments.get("seed")) {
    const auto seed = parse_unsigned(trim(*text));
    if (!seed) throw BadInput(fmt::format("'{}' is not a seed: give a whole number", *text));
    request.seed = *seed;
  }
  if (const auto count = arguments.get("iterations")) request.executions = parse_count(*count);
  if (const auto time = arguments.get("time")) request.seconds = parse_duration(*time);
  if (const auto runs = arguments.get("max-states")) request.proof_runs = parse_count(*runs);
  request.is_rc11 = model == "rc11";
  request.on_progress = [](std::uint64_t executions, double share) {
    show_status(
        fmt::format("trying every execution: {} so far, very roughly {:.0f}%", with_commas(executions), 100 * share));
  };
  request.arguments = arguments.all("arg");
  request.build_folder = arguments.get("build-dir").value_or("");
  request.allowed_races = arguments.all("allow-race");
  if (has(request.allowed_races, "")) throw BadInput("--allow-race needs the name of a function, a file or a variable");
  return request;
}

std::string only_program(const Arguments& arguments) {
  if (operands(arguments).size() > 1) throw BadInput("this command takes one program; its other sources go after --");
  return arguments.words[0];
}

int warn_and_judge(const record::ProgramCheck& check) {
  for (const std::string& caution : report::cautions_of(check)) print_warning(check.file + ": " + caution);
  if (check.stop != record::Cause::none) print_error(check.file + ": the simulation stopped with no answer");
  if (check.stop != record::Cause::none) return 2;
  return check.failure ? 1 : 0;
}

}  // namespace

int check_programs(const Arguments& arguments, const Output& output) {
  if (output.format != Format::table && output.format != Format::json)
    throw BadInput("a program has no states to list; its formats are table and json");
  const experiment::ProgramRequest request = program_request(arguments);
  std::vector<record::ProgramCheck> checks;
  std::string text;
  int status = 0;
  for (const std::string& path : operands(arguments)) {
    try {
      const record::ProgramCheck& check = checks.emplace_back(experiment::check_program(path, request));
      text += (text.empty() ? "" : "\n") + report::program_check_text(check, false, output.style);
      status = std::max(status, warn_and_judge(check));
    } catch (const Error& error) {
      if (is_interrupted()) break;
      print_error(error.what());
      status = 2;
    }
  }
  if (!checks.empty()) deliver(output, output.format == Format::json ? report::check_json({}, checks) : text);
  return status;
}

int explain_program(const Arguments& arguments) {
  const record::ProgramCheck check =
      experiment::explain_program(only_program(arguments), program_request(arguments), arguments.has("seed"));
  print(report::program_check_text(check, true, stdout_style()));
  // As with a test, showing a failure is this command's success.
  return warn_and_judge(check) == 2 ? 2 : 0;
}

int repair_program(const Arguments& arguments, bool as_json) {
  if (arguments.has("output")) throw BadInput("fix does not rewrite a program; it names the lines to change");
  const auto [before, repair] = experiment::fix_program(only_program(arguments), program_request(arguments));
  print(as_json ? report::program_repair_json(before, repair)
                : report::program_repair_text(before, repair, stdout_style()));
  if (warn_and_judge(before) == 2 || repair.status == record::RepairRecord::Status::no_answer) return 2;
  return repair.is_hopeless() ? 1 : 0;
}

}  // namespace fenceline::app
