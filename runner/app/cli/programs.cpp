#include "app/cli/programs.hpp"

#include <fmt/format.h>

#include "base/support/errors.hpp"

namespace fenceline::app {
namespace {

// A run of a test has options of these names too.
Options run_options_of_program() {
  return {{"time,t", "TIME", "sample and try to prove it for this long (2s)"},
          {"iterations,n", "COUNT", "sample exactly this many executions, and try no proof without --max-states"},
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

}  // namespace

Strings operands(const Arguments& arguments) {
  return {arguments.words.begin(), arguments.words.end() - static_cast<std::ptrdiff_t>(arguments.after_dashes)};
}

Options program_options() {
  return joined({run_options_of_program(),
                 program_only_options(),
                 {{"max-states", "COUNT", "give the proof up after this many runs, however long they take"},
                  {"model", "NAME", "c++, or rc11 for release sequences as they were before C++20", {"c++", "rc11"}}}});
}

void refuse_program_options(const Arguments& arguments) {
  refuse_any(arguments, joined({run_options_of_program(), program_only_options()}),
             "; this command does not run a test");
}

HelpFor help_wanted(const Arguments& arguments) {
  if (operands(arguments).empty()) return HelpFor::both;
  return is_program_source(arguments.words[0]) ? HelpFor::programs : HelpFor::tests;
}

bool names_programs(const Arguments& arguments) {
  const Strings words = operands(arguments);
  if (std::ranges::none_of(words, is_program_source)) {
    refuse_any(arguments, program_only_options(), "");
    return false;
  }
  if (!std::ranges::all_of(words, is_program_source))
    throw BadInput("give either programs or .litmus tests; compiler flags go after --");
  return true;
}

}  // namespace fenceline::app
