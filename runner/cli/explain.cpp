#include "experiment/explain.hpp"

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/programs.hpp"
#include "cli/shared_options.hpp"
#include "report/report.hpp"
#include "support/files.hpp"

namespace fenceline {
namespace {

constexpr std::array explain_formats{Format::table, Format::svg, Format::dot};

Explanation explanation_for(const Job& job, const Arguments& arguments) {
  const SearchLimits limits = search_limits(arguments);
  const auto name = arguments.get("model");
  if (arguments.has("starvation"))
    return explain_starvation(job.program, name ? model_named(*name) : sequential_consistency(), limits);
  return explain(job.program, name ? model_named(*name) : telling_model(job.program, processor_model(), limits),
                 limits);
}

int run_explain(const Arguments& arguments) {
  if (names_programs(arguments)) {
    for (const std::string option : {"starvation", "output", "format"})
      if (arguments.has(option)) throw std::runtime_error("--" + option + " is for litmus tests, not for programs");
    return explain_program(arguments);
  }
  refuse_program_options(arguments);
  const Output output = choose_output(arguments, explain_formats);
  if (output.format != Format::table && arguments.has("starvation"))
    throw std::runtime_error("starvation is a loop of steps, and has no execution graph");
  const Job job = select_one(arguments.words, variant_lists(arguments), ConsoleMessages());
  const Explanation explanation = explanation_for(job, arguments);
  const auto text = [&](const Style& style) {
    return style.paint(title_of(job), Tone::bold) + "\n" +
           (arguments.has("full") ? explanation_text : explanation_slide)(explanation, style);
  };
  if (output.format == Format::table) {
    deliver(output, text(output.style));
    return 0;
  }
  if (explanation.nodes.empty()) throw std::runtime_error("there is no execution to draw. " + explanation.headline);
  deliver(output, output.format == Format::svg ? execution_svg(explanation) : execution_dot(explanation));
  if (output.path && !is_stream(*output.path)) print(text(stdout_style()));
  return 0;
}

}  // namespace

Command explain_command() {
  return {"explain",
          "TEST | PROGRAM.cpp [-- FLAGS]",
          "Show a shortest way to the forbidden outcome, or what rules it out. A catalogue test defaults to relaxed "
          "with no fence.",
          "fenceline explain peterson --model tso",
          joined({{{"model", "NAME", "the default is this processor's if the test fails there, else c++"},
                   {"full", "", "every step, with the buffers and the memory"},
                   {"starvation", "", "show how a thread can starve; the default model is then sc"}},
                  output_options(explain_formats),
                  variant_options(),
                  unroll_option(),
                  limit_options(),
                  program_options()}),
          run_explain};
}

}  // namespace fenceline
