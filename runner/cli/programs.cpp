#include "cli/programs.hpp"

#include <fmt/format.h>

#include "cli/console.hpp"
#include "experiment/simulation.hpp"
#include "report/report.hpp"
#include "support/numbers.hpp"

namespace fenceline {
namespace {

Strings operands(const Arguments& arguments) {
  return {arguments.words.begin(), arguments.words.end() - static_cast<std::ptrdiff_t>(arguments.after_dashes)};
}

ProgramRequest program_request(const Arguments& arguments) {
  for (const char* option : {"model", "order", "fence", "unroll", "max-states", "max-time", "cpus", "placement"})
    if (arguments.has(option))
      throw std::runtime_error(
          fmt::format("--{} is for .litmus tests; a program is simulated as written, under C++'s model", option));
  refuse_both(arguments, "iterations", "time");
  ProgramRequest request{compiler_choice(arguments)};
  request.compiler.flags.insert(request.compiler.flags.end(),
                                arguments.words.end() - static_cast<std::ptrdiff_t>(arguments.after_dashes),
                                arguments.words.end());
  if (const auto text = arguments.get("seed")) {
    const auto seed = parse_unsigned(trim(*text));
    if (!seed) throw std::runtime_error(fmt::format("'{}' is not a seed: give a whole number", *text));
    request.seed = *seed;
  }
  if (const auto count = arguments.get("iterations")) request.executions = parse_count(*count);
  if (const auto time = arguments.get("time")) request.seconds = parse_duration(*time);
  return request;
}

std::string only_program(const Arguments& arguments) {
  if (operands(arguments).size() > 1)
    throw std::runtime_error("this command takes one program; its other sources go after --");
  return arguments.words[0];
}

int warn_and_judge(const ProgramCheck& check) {
  for (const std::string& caution : check.cautions) print_warning(check.test + ": " + caution);
  if (!check.stop.empty()) print_error(check.test + ": the simulation stopped with no answer");
  if (!check.stop.empty()) return 2;
  return check.failure ? 1 : 0;
}

}  // namespace

Options program_options() {
  return joined(
      {seed_option(),
       {{"iterations,n", "COUNT", "for a program: this many executions"}, {"time,t", "TIME", "or this long (2s)"}},
       compiler_options()});
}

void refuse_program_options(const Arguments& arguments) {
  for (const Option& option : program_options())
    if (const std::string name = split(option.name, ',')[0]; arguments.has(name))
      throw std::runtime_error(fmt::format("--{} is for a C or C++ program; this command does not run a test", name));
}

Options seed_option() { return {{"seed", "N", "for a program: which executions to simulate (1)"}}; }

bool names_programs(const Arguments& arguments) {
  const Strings words = operands(arguments);
  if (std::ranges::none_of(words, is_whole_program)) {
    if (arguments.has("seed")) throw std::runtime_error("--seed is for a C or C++ program");
    return false;
  }
  if (!std::ranges::all_of(words, is_whole_program))
    throw std::runtime_error("give either programs or .litmus tests; compiler flags go after --");
  return true;
}

int check_programs(const Arguments& arguments, const Output& output) {
  if (output.format == Format::herd7) throw std::runtime_error("a program has no states for --format herd7");
  const ProgramRequest request = program_request(arguments);
  std::vector<ProgramCheck> checks;
  std::string text;
  int status = 0;
  for (const std::string& path : operands(arguments)) {
    try {
      const ProgramCheck& check = checks.emplace_back(check_program(path, request));
      text += (text.empty() ? "" : "\n") + program_check_text(check, false, output.style);
      status = std::max(status, warn_and_judge(check));
    } catch (const std::runtime_error& error) {
      print_error(error.what());
      status = 2;
    }
  }
  if (!checks.empty()) deliver(output, output.format == Format::json ? check_json({}, checks) : text);
  return status;
}

int explain_program(const Arguments& arguments) {
  const ProgramCheck check = check_program(only_program(arguments), program_request(arguments));
  print(program_check_text(check, true, stdout_style()));
  // As with a test, showing a failure is this command's success.
  return warn_and_judge(check) == 2 ? 2 : 0;
}

int repair_program(const Arguments& arguments) {
  if (arguments.has("output")) throw std::runtime_error("fix does not rewrite a program; it names the lines to change");
  const ProgramRepair repair = fix_program(only_program(arguments), program_request(arguments));
  print(program_repair_text(repair, stdout_style()));
  if (warn_and_judge(repair.before) == 2) return 2;
  return repair.despite_seq_cst ? 1 : 0;
}

}  // namespace fenceline
