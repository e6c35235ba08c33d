#include <fmt/format.h>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/programs.hpp"
#include "cli/shared_options.hpp"
#include "experiment/explain.hpp"
#include "experiment/fixing.hpp"
#include "report/report.hpp"
#include "report/wording.hpp"
#include "results/verdict.hpp"

namespace fenceline {
namespace {

int run_before_and_after(const Job& job, const Fix& fix, const RunRequest& request, const Style& style) {
  // The repair stands whether or not this machine can run it.
  const Messages messages{print_warning, [](const std::string& error) { print_warning("not run: " + error); }};
  const Results results = run_experiment({job, make_job(fix.repaired, {})}, request, messages);
  const std::size_t placements = results.runs.size() / 2;
  std::vector<std::pair<std::string, const RunRecord*>> rows;
  for (std::size_t i = 0; i < 2 * placements; ++i)
    rows.emplace_back(
        std::string(i < placements ? "before" : "after") + (placements > 1 ? " on " + results.runs[i].placement : ""),
        &results.runs[i]);
  if (!rows.empty()) {
    const RunRecord& after = results.runs.back();
    print("\n" + style.paragraph(machine_words(results.machine)) + run_rows(rows, style) +
          style.paragraph(fmt::format("After: {} {}", after.meaning, evidence_words(after))));
  }
  return exit_status(results, false);
}

int run_fix(const Arguments& arguments) {
  if (names_programs(arguments)) return repair_program(arguments);
  const Job job = select_one(arguments.words, variant_lists(arguments), ConsoleMessages());
  const Model& model = model_named(arguments.get("model").value_or(std::string(job.program.dialect->promised_by)));
  const RunRequest request = run_request(arguments);
  SearchLimits limits = search_limits(arguments);
  limits.interrupted = request.interrupted;
  const auto path = arguments.get("output");
  if (path) require_writable(*path);

  const Style style = stdout_style();
  const Fix fix = make_fix(job.program, model, limits);
  const RepairRecord& repair = fix.record;
  print(repair_heading(title_of(job), repair, style) + repair_text(repair, style));
  if (repair.status == RepairRecord::Status::too_large) return limits.is_interrupted() ? 130 : 2;
  if (repair.is_hopeless()) {
    print("\n" + explanation_slide(explain(job.program, model, limits), style));
    return 1;
  }
  if (const std::string warning = repair_warning(repair); !warning.empty())
    print_warning(warning + ". Leave out --model for a repair that holds everywhere");
  if (path) deliver({.path = path}, repair.after);
  if (repair.status != RepairRecord::Status::found || arguments.has("no-run")) return 0;
  return run_before_and_after(job, fix, request, style);
}

}  // namespace

Command fix_command() {
  return {"fix",
          "TEST | PROGRAM.cpp [-- FLAGS]",
          "Find the cheapest fences or orders that make a C test right. It shows the diff, and runs the test before "
          "and after.",
          "fenceline fix dekker -o dekker-fixed.litmus",
          joined({{{"model", "NAME", "the model to be right under (c++, or lkmm for a kernel test)"},
                   {"output,o", "FILE", "write the repaired test here"},
                   {"no-run", "", "do not run the test"}},
                  variant_options(),
                  run_options(),
                  limit_options(),
                  seed_option()}),
          run_fix};
}

}  // namespace fenceline
