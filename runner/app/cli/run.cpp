#include <fmt/format.h>

#include <utility>

#include "app/cli/commands.hpp"
#include "app/cli/console.hpp"
#include "app/cli/shared_options.hpp"
#include "base/support/errors.hpp"
#include "experiment/check/predict.hpp"
#include "experiment/run/long_run.hpp"
#include "experiment/selection/catalogue.hpp"
#include "record/file/result_file.hpp"
#include "record/verdict.hpp"
#include "report/export/formats.hpp"
#include "report/page/page.hpp"
#include "report/phrases/wording.hpp"
#include "report/terminal/views.hpp"

namespace fenceline::app {
namespace {

constexpr std::array run_formats{Format::table,    Format::json,    Format::csv,
                                 Format::markdown, Format::litmus7, Format::html};

std::string render(const record::Results& results, const Output& output) {
  switch (output.format) {
    case Format::json: return report::run_json(results);
    case Format::csv: return report::run_csv(results);
    case Format::markdown: return report::run_markdown(results);
    case Format::litmus7: return report::run_litmus7(results);
    case Format::html: {
      const record::Results apart = record::with_namesakes_apart(results);
      record::Comparison alone = record::compare_results({apart});
      experiment::add_predictions(alone);
      return report::comparison_html(alone, report::findings(apart));
    }
    default: return report::run_table(results, output.style);
  }
}

bool is_result_file(const Output& output) {
  return output.format == Format::json && output.path && !is_stream(*output.path);
}

// The file itself is replaced at each save, so it cannot hold the lock.
fs::path lock_for(const fs::path& path) {
  const fs::path target = fs::weakly_canonical(path);
  return target.parent_path() / fmt::format(".{}.lock", target.filename().string());
}

// Empty if the run has not begun, so that one command serves for the first attempt and for every later one.
std::optional<record::Results> results_to_resume(const Output& output) {
  if (!is_result_file(output)) throw BadInput("--resume needs the file to go on with: add -o FILE.json");
  if (!fs::exists(*output.path) || fs::is_empty(*output.path)) return std::nullopt;
  return record::read_results(read_file(*output.path), *output.path);
}

record::Results run_and_save(const std::vector<experiment::Job>& jobs, experiment::RunRequest request,
                             const fs::path& path, const experiment::Messages& messages) {
  record::Checkpoint checkpoint(path);
  bool has_warned = false;
  record::Results in_words;
  request.on_result = [&](const record::Measurements& so_far) {
    report::catch_up(in_words, so_far);
    try {
      checkpoint.save(in_words);
    } catch (const Error& error) {
      if (!std::exchange(has_warned, true))
        messages.warn(fmt::format("{}; the run goes on, and will try again", error.what()));
    }
  };
  return report::saved(experiment::run_experiment(jobs, request, messages));
}

int run(const Arguments& arguments) {
  ConsoleMessages messages;
  experiment::RunRequest request = run_request(arguments);
  const experiment::VariantLists lists = variant_lists(arguments);
  const Output output = choose_output(arguments, run_formats);
  std::optional<Claim> claim;
  if (output.path && !is_stream(*output.path))
    claim.emplace(lock_for(*output.path),
                  fmt::format("another run is writing '{}'; give each run a file of its own", *output.path));
  if (const auto shard = arguments.get("shard")) request.shard = experiment::parse_shard(*shard);
  if (arguments.has("resume")) request.earlier = results_to_resume(output);
  const auto tests =
      experiment::select_tests(arguments.words.empty() ? experiment::core_tests() : arguments.words, messages);
  const std::vector<experiment::Job> jobs = experiment::make_jobs(tests, lists, messages);
  const record::Results results = is_result_file(output)
                                      ? run_and_save(jobs, request, *output.path, messages)
                                      : report::saved(experiment::run_experiment(jobs, request, messages));
  const bool is_empty_shard = results.shard && !results.interrupted && !messages.had_error;
  // With nothing to show, an older file is worth more than an empty one.
  if (!results.runs.empty() || is_empty_shard) {
    deliver(output, render(results, output));
    if (output.path && !is_stream(*output.path) && !results.runs.empty())
      print(report::run_table(results, style_for(arguments)));
  }
  return record::exit_status(results, messages.had_error);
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
                  details_option("also show the code, each price, and what each zero rests on"),
                  run_options(),
                  output_options(run_formats),
                  {{"resume", "", "skip the runs that the file of -o already holds"},
                   {"shard", "K/N", "run only part K of N, to share the work among machines"}}}),
          run};
}

}  // namespace fenceline::app
