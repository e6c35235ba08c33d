#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/shared_options.hpp"
#include "experiment/catalogue.hpp"
#include "experiment/predict.hpp"
#include "report/report.hpp"
#include "report/wording.hpp"
#include "results/result_file.hpp"
#include "results/verdict.hpp"

namespace fenceline {
namespace {

constexpr std::array formats{Format::table, Format::json, Format::csv, Format::markdown, Format::litmus7, Format::html};

std::string render(const Results& results, const Output& output) {
  switch (output.format) {
    case Format::json: return write_results(results);
    case Format::csv: return run_csv(results);
    case Format::markdown: return run_markdown(results);
    case Format::litmus7: return run_litmus7(results);
    case Format::html: {
      Comparison alone = compare_results({results});
      add_predictions(alone);
      return comparison_html(alone, findings(results));
    }
    default: return run_table(results, output.style);
  }
}

int run(const Arguments& arguments) {
  ConsoleMessages messages;
  const RunRequest request = run_request(arguments);
  const VariantLists lists = variant_lists(arguments);
  const Output output = choose_output(arguments, formats);
  const auto tests = select_tests(arguments.words.empty() ? core_tests() : arguments.words, messages);
  const Results results = run_experiment(make_jobs(tests, lists, messages), request, messages);
  // With nothing to show, an older file is worth more than an empty one.
  if (!results.runs.empty()) {
    deliver(output, render(results, output));
    if (output.path && !output.path->starts_with("/dev/")) print(run_table(results, stdout_style()));
  }
  return exit_status(results, messages.had_error);
}

}  // namespace

Command run_command() {
  return {"run",
          "[TEST...]",
          "Run tests on this machine and count their outcomes. A TEST is a name or topic from the catalogue, a .litmus "
          "file, a folder or an "
          "@index file; the default is SB MP peterson dekker.",
          "fenceline run SB --order relaxed --fence none,seq_cst -n 10M",
          joined({variant_options(), run_options(), output_options(formats)}),
          run};
}

}  // namespace fenceline
