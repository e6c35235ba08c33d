
#include "app/cli/commands.hpp"
#include "app/cli/console.hpp"
#include "app/cli/programs.hpp"
#include "app/cli/shared_options.hpp"
#include "base/support/errors.hpp"
#include "experiment/explain/fixing.hpp"
#include "record/verdict.hpp"
#include "report/export/formats.hpp"
#include "report/terminal/views.hpp"

namespace fenceline::app {
namespace {

int run_before_and_after(const experiment::Job& job, const experiment::Fix& fix, const experiment::RunRequest& request,
                         const report::Style& style) {
  // The repair stands whether or not this machine can run it.
  const experiment::Messages messages{print_warning,
                                      [](const std::string& error) { print_warning("not run: " + error); }};
  const record::Results results =
      report::saved(experiment::run_experiment({job, experiment::make_job(fix.repaired, {})}, request, messages));
  print(report::before_and_after_text(results, style));
  return record::exit_status(results, false);
}

int run_fix(const Arguments& arguments) {
  const std::string format = lower_case(arguments.get("format").value_or("table"));
  if (format != "table" && format != "json") throw BadInput(unknown_word("format", format, {"table", "json"}));
  const bool as_json = format == "json";
  if (names_programs(arguments)) return repair_program(arguments, as_json);
  const experiment::Job job = experiment::select_one(arguments.words, variant_lists(arguments), ConsoleMessages());
  const experiment::RunRequest request = run_request(arguments);
  experiment::SearchLimits limits = search_limits(arguments);
  limits.interrupted = request.interrupted;
  const std::optional<std::string> path = choose_test_file(arguments);

  const report::Style style = stdout_style();
  const experiment::Fix fix = experiment::make_fix(job, arguments.get("model"), limits);
  const record::RepairRecord& repair = fix.record;
  print(as_json
            ? report::repair_json(job.test.name, repair)
            : report::repair_heading(experiment::title_of(job), repair, style) + report::repair_text(repair, style));
  if (repair.status == record::RepairRecord::Status::no_answer) return limits.is_interrupted() ? 130 : 2;
  if (repair.is_hopeless()) {
    if (!as_json) print("\n" + report::explanation_slide(report::narrate(*repair.obstacle), style));
    return 1;
  }
  if (const std::string warning = report::repair_warning(repair); !warning.empty())
    print_warning(warning + ". Leave out --model for a repair that holds everywhere");
  if (!path && !as_json && repair.status == record::RepairRecord::Status::found)
    print(style.paragraph(report::unsaved_repair_words));
  if (path) deliver({.path = path}, fix.bytes);
  if (repair.status != record::RepairRecord::Status::found || arguments.has("no-run") || as_json) return 0;
  return run_before_and_after(job, fix, request, style);
}

}  // namespace

Command fix_command() {
  return {"fix",
          "TEST | PROGRAM.cpp [-- FLAGS]",
          "Find the cheapest fences or orders that make a test or a program right. For a C test, it shows the diff and "
          "runs the test before and after. For a program, it names the lines to change.",
          "fenceline fix dekker -o dekker-fixed.litmus",
          joined({{{"model", "NAME", "the model to be right under (c++, or lkmm for a kernel test)",
                    experiment::model_names()},
                   {"output,o", "FILE", "write the repaired test here"},
                   {"no-run", "", "do not run the test"},
                   {"format", "NAME", "table, or json, which does not run the test", {"table", "json"}}},
                  variant_options(),
                  run_options(),
                  limit_options()}),
          run_fix,
          joined({program_options(), {option_with_choices("format", "NAME", "", {"table", "json"})}})};
}

}  // namespace fenceline::app
