#include "experiment/explain/explain.hpp"

#include "app/cli/commands.hpp"
#include "app/cli/console.hpp"
#include "app/cli/programs.hpp"
#include "app/cli/shared_options.hpp"
#include "base/support/errors.hpp"
#include "base/support/files.hpp"
#include "report/export/formats.hpp"
#include "report/terminal/code_text.hpp"
#include "report/terminal/views.hpp"

namespace fenceline::app {
namespace {

constexpr std::array explain_formats{Format::table, Format::svg, Format::dot};

record::Finding finding_for(const experiment::Job& job, const Arguments& arguments) {
  const experiment::SearchLimits limits = search_limits(arguments);
  const auto model = arguments.get("model");
  return arguments.has("starvation") ? experiment::explain_starvation(job.test, model.value_or("sc"), limits)
                                     : experiment::explain(job, model, limits);
}

int run_explain(const Arguments& arguments) {
  if (names_programs(arguments)) {
    for (const std::string option : {"starvation", "output", "format"})
      if (arguments.has(option)) throw BadInput("--" + option + " is for litmus tests, not for programs");
    return explain_program(arguments);
  }
  refuse_program_options(arguments);
  const Output output = choose_output(arguments, explain_formats);
  if (output.format != Format::table && arguments.has("starvation"))
    throw BadInput("starvation is a loop of steps, and has no execution graph");
  const experiment::Job job = experiment::select_one(arguments.words, variant_lists(arguments), ConsoleMessages());
  const record::Explanation explanation = report::narrate(finding_for(job, arguments));
  const auto text = [&](report::Style style) {
    style.details |= arguments.has("full");
    return style.paragraph(experiment::title_of(job), "", report::Tone::bold) +
           report::brief_text(introduction_of(job).brief, style) + report::explanation_slide(explanation, style) +
           report::explanation_hint(explanation, style);
  };
  if (output.format == Format::table) {
    deliver(output, text(output.style));
    return 0;
  }
  if (explanation.nodes.empty()) throw BadInput("there is no execution to draw. " + explanation.headline);
  deliver(output,
          output.format == Format::svg ? report::execution_svg(explanation) : report::execution_dot(explanation));
  if (output.path && !is_stream(*output.path)) print(text(style_for(arguments)));
  return 0;
}

}  // namespace

Command explain_command() {
  return {"explain",
          "TEST | PROGRAM.cpp [-- FLAGS]",
          "Show a shortest way to the forbidden outcome, or what rules it out. A catalogue test defaults to relaxed "
          "with no fence. For a program, show how it fails.",
          "fenceline explain peterson --model tso",
          joined({{{"model", "NAME", "the default is this processor's if the test fails there, else c++",
                    experiment::model_names()},
                   {"details", "", "every step with its code, the buffers and the memory"},
                   {"full", "", "the same as --details"},
                   {"starvation", "", "show how a thread can starve; the default model is then sc"}},
                  output_options(explain_formats),
                  variant_options(),
                  unroll_option(),
                  limit_options()}),
          run_explain,
          program_options()};
}

}  // namespace fenceline::app
