#include "app/cli/programs.hpp"

#include <fmt/format.h>

#include "app/cli/console.hpp"
#include "base/support/errors.hpp"
#include "base/support/interruption.hpp"
#include "base/support/lookup.hpp"
#include "base/support/numbers.hpp"
#include "experiment/simulation.hpp"
#include "report/report.hpp"

namespace fenceline::app {
namespace {

Strings operands(const Arguments& arguments) {
  return {arguments.words.begin(), arguments.words.end() - static_cast<std::ptrdiff_t>(arguments.after_dashes)};
}

experiment::ProgramRequest program_request(const Arguments& arguments) {
  for (const char* option : {"order", "fence", "unroll", "max-states", "max-time", "cpus", "placement"})
    if (arguments.has(option))
      throw BadInput(
          fmt::format("--{} is for .litmus tests; a program is simulated as written, under C++'s model", option));
  const std::string model = arguments.get("model").value_or("c++");
  if (model != "c++" && model != "rc11")
    throw BadInput(fmt::format("--model {} is for .litmus tests; a program is simulated under c++ or rc11", model));
  refuse_both(arguments, "iterations", "time");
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

// A run of a test has options of these names too.
Options run_options_of_program() {
  return {{"time,t", "TIME", "sample and try to prove it for this long (2s)"},
          {"iterations,n", "COUNT", "sample exactly this many executions, and try no proof"},
          {"cxx", "PROGRAM", "build it with this compiler"},
          {"cxxflags", "FLAGS", "give the compiler these flags, as after --"}};
}

Options program_only_options() {
  return {{"seed", "N", "which executions to sample (1)"},
          {"arg", "TEXT", "give it an argument; may be repeated", {}, true},
          {"build-dir,p", "FOLDER", "take its flags from compile_commands.json there"},
          {"allow-race",
           "PATTERN",
           "let races pass in this function or file, or on this variable; may be repeated",
           {},
           true}};
}

void refuse_any(const Arguments& arguments, const Options& options, std::string_view more) {
  for (const Option& option : options)
    if (const std::string name = option.long_name(); arguments.has(name))
      throw BadInput(fmt::format("--{} is for a C or C++ program{}", name, more));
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

Options program_options() {
  return joined({run_options_of_program(),
                 program_only_options(),
                 {{"model", "NAME", "c++, or rc11 for release sequences as they were before C++20", {"c++", "rc11"}}}});
}

void refuse_program_options(const Arguments& arguments) {
  refuse_any(arguments, joined({run_options_of_program(), program_only_options()}),
             "; this command does not run a test");
}

HelpFor help_wanted(const Arguments& arguments) {
  if (operands(arguments).empty()) return HelpFor::both;
  return experiment::is_whole_program(arguments.words[0]) ? HelpFor::programs : HelpFor::tests;
}

bool names_programs(const Arguments& arguments) {
  const Strings words = operands(arguments);
  if (std::ranges::none_of(words, experiment::is_whole_program)) {
    refuse_any(arguments, program_only_options(), "");
    return false;
  }
  if (!std::ranges::all_of(words, experiment::is_whole_program))
    throw BadInput("give either programs or .litmus tests; compiler flags go after --");
  return true;
}

int check_programs(const Arguments& arguments, const Output& output) {
  if (output.format == Format::herd7) throw BadInput("a program has no states for --format herd7");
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
