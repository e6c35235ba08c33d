#include <fmt/format.h>

#include <utility>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/shared_options.hpp"
#include "experiment/catalogue.hpp"
#include "experiment/long_run.hpp"
#include "experiment/predict.hpp"
#include "report/report.hpp"
#include "report/wording.hpp"
#include "results/result_file.hpp"
#include "results/verdict.hpp"

namespace fenceline {
namespace {

constexpr std::array run_formats{Format::table,    Format::json,    Format::csv,
                                 Format::markdown, Format::litmus7, Format::html};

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

bool is_result_file(const Output& output) {
  return output.format == Format::json && output.path && !is_stream(*output.path);
}

// Empty if the run has not begun, so that one command serves for the first attempt and for every later one.
std::optional<Results> results_to_resume(const Output& output) {
  if (!is_result_file(output)) throw std::runtime_error("--resume needs the file to go on with: add -o FILE.json");
  if (!fs::exists(*output.path) || fs::is_empty(*output.path)) return std::nullopt;
  return read_results(read_file(*output.path), *output.path);
}

Results run_and_save(const std::vector<Job>& jobs, RunRequest request, const fs::path& path, const Messages& messages) {
  Checkpoint checkpoint(path);
  bool has_warned = false;
  request.on_result = [&](const Results& so_far) {
    try {
      checkpoint.save(so_far);
    } catch (const std::runtime_error& error) {
      if (!std::exchange(has_warned, true))
        messages.warn(fmt::format("{}; the run goes on, and will try again", error.what()));
    }
  };
  return run_experiment(jobs, request, messages);
}

int run(const Arguments& arguments) {
  ConsoleMessages messages;
  RunRequest request = run_request(arguments);
  const VariantLists lists = variant_lists(arguments);
  const Output output = choose_output(arguments, run_formats);
  if (const auto shard = arguments.get("shard")) request.shard = parse_shard(*shard);
  if (arguments.has("resume")) request.earlier = results_to_resume(output);
  const auto tests = select_tests(arguments.words.empty() ? core_tests() : arguments.words, messages);
  const std::vector<Job> jobs = make_jobs(tests, lists, messages);
  const Results results = is_result_file(output) ? run_and_save(jobs, request, *output.path, messages)
                                                 : run_experiment(jobs, request, messages);
  const bool is_empty_shard = results.shard && !results.interrupted && !messages.had_error;
  // With nothing to show, an older file is worth more than an empty one.
  if (!results.runs.empty() || is_empty_shard) {
    deliver(output, render(results, output));
    if (output.path && !output.path->starts_with("/dev/") && !results.runs.empty())
      print(run_table(results, stdout_style()));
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
          joined({variant_options(),
                  run_options(),
                  output_options(run_formats),
                  {{"resume", "", "skip the runs that the file of -o already holds"},
                   {"shard", "K/N", "run only part K of N, to share the work among machines"}}}),
          run};
}

}  // namespace fenceline
