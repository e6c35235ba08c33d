
#include "app/cli/commands.hpp"
#include "app/cli/console.hpp"
#include "app/cli/programs.hpp"
#include "app/cli/shared_options.hpp"
#include "base/support/errors.hpp"
#include "experiment/check/predict.hpp"
#include "experiment/selection/catalogue.hpp"
#include "report/export/formats.hpp"
#include "report/terminal/views.hpp"

namespace fenceline::app {
namespace {

constexpr std::array check_formats{Format::table, Format::json, Format::csv, Format::markdown, Format::herd7};
constexpr std::array program_formats{Format::table, Format::json};

std::string render(const std::vector<record::CheckRecord>& checks, report::CheckView view, const Output& output) {
  switch (output.format) {
    case Format::json: return report::check_json(checks);
    case Format::herd7: return report::check_herd7(checks);
    case Format::csv: return report::check_csv(checks);
    case Format::markdown: return report::check_markdown(checks, view);
    default: return report::check_table(checks, view, output.style);
  }
}

Option model_option() {
  Strings names = experiment::model_names();
  names.emplace_back("all");
  return option_with_choices("model", "LIST", "ask these models: ", names);
}

int check(const Arguments& arguments) {
  ConsoleMessages messages;
  const Output output = choose_output(arguments, check_formats);
  if (names_programs(arguments) && arguments.has("starvation"))
    throw BadInput("--starvation is for litmus tests, not for programs");
  if (names_programs(arguments)) return check_programs(arguments, output);
  refuse_program_options(arguments);
  const experiment::VariantLists lists = variant_lists(arguments);
  experiment::CheckRequest request{experiment::parse_model_list(arguments.get("model").value_or("all")),
                                   output.format == Format::herd7 && !arguments.has("model"), search_limits(arguments)};
  request.asks_about_starvation = arguments.has("starvation");
  request.limits.interrupted = &catch_interrupts();
  const auto tests =
      experiment::find_tests(arguments.words.empty() ? experiment::core_tests() : arguments.words, messages);
  const std::vector<record::CheckRecord> checks = experiment::check_tests(tests, lists, request, messages);
  if (output.format != Format::table)
    for (const std::string& warning : report::limit_warnings(checks)) messages.warn(warning);
  // Only the teaching models and x86's know of starvation.
  const report::CheckView view{arguments.has("model") || arguments.has("details") || request.asks_about_starvation,
                               arguments.has("model")};
  if (!checks.empty()) deliver(output, render(checks, view, output));
  if (request.limits.is_interrupted()) return 130;
  return messages.had_error ? 2 : 0;
}

}  // namespace

Command check_command() {
  return {
      "check",
      "[TEST... | PROGRAM.cpp [-- FLAGS]]",
      "Ask the models what a test allows, or check a C or C++ program. A test is not run, so any dialect works on any "
      "machine. A program is built and run on simulated weak memory, and a small one is proved.",
      "fenceline check MP --model tso,armv8,c++",
      joined({{model_option(), {"starvation", "", "also ask whether a thread can starve"}},
              details_option("also show the teaching models"),
              variant_options(),
              unroll_option(),
              limit_options(),
              output_options(check_formats)}),
      check,
      joined({program_options(), output_options(program_formats)})};
}

}  // namespace fenceline::app
