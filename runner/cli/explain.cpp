#include "experiment/explain.hpp"

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/programs.hpp"
#include "cli/shared_options.hpp"
#include "report/report.hpp"

namespace fenceline {
namespace {

int run_explain(const Arguments& arguments) {
  if (names_programs(arguments)) return explain_program(arguments);
  refuse_program_options(arguments);
  const Job job = select_one(arguments.words, variant_lists(arguments), ConsoleMessages());
  const SearchLimits limits = search_limits(arguments);
  const auto name = arguments.get("model");
  const Model& model = name ? model_named(*name) : telling_model(job.program, processor_model(), limits);
  const Explanation explanation = explain(job.program, model, limits);
  const Style style = stdout_style();
  print(style.paint(title_of(job), Tone::bold) + "\n" + explanation_text(explanation, style));
  return 0;
}

}  // namespace

Command explain_command() {
  return {"explain",
          "TEST | PROGRAM.cpp [-- FLAGS]",
          "Show a shortest way to the forbidden outcome, or what rules it out. A catalogue test defaults to relaxed "
          "with no fence.",
          "fenceline explain peterson --model tso",
          joined({{{"model", "NAME", "the default is this processor's if the test fails there, else c++"}},
                  variant_options(),
                  unroll_option(),
                  limit_options(),
                  program_options()}),
          run_explain};
}

}  // namespace fenceline
