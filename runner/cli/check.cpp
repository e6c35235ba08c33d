#include <fmt/core.h>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/shared_options.hpp"
#include "experiment/catalogue.hpp"
#include "experiment/predict.hpp"
#include "report/report.hpp"

namespace fenceline {
namespace {

Strings formats() { return {"table", "json", "herd7"}; }

int check(const Arguments& arguments) {
  ConsoleMessages messages;
  const Output output = choose_output(arguments, formats());
  const VariantLists lists = variant_lists(arguments);
  CheckRequest request{parse_model_list(arguments.get("model").value_or("all")),
                       output.format == "herd7" && !arguments.has("model"), search_limits(arguments)};
  request.limits.interrupted = &catch_interrupts();
  const auto tests = select_tests(arguments.words.empty() ? core_tests() : arguments.words, messages);
  const std::vector<CheckRecord> checks = check_jobs(make_jobs(tests, lists, messages), request, messages);
  for (const CheckRecord& record : checks)
    if (const Prediction& answer = record.prediction; !answer.limit.empty() && output.format != "table")
      messages.warn(fmt::format("{} under {}: the search stopped at {}",
                                variant_title(record.test, record.order, record.fence), answer.model, answer.limit));
  if (!checks.empty())
    deliver(output, output.format == "json"    ? check_json(checks)
                    : output.format == "herd7" ? check_herd7(checks)
                                               : check_table(checks, output.style));
  return request.limits.is_interrupted() ? 130 : messages.had_error ? 2 : 0;
}

}  // namespace

Command check_command() {
  return {"check",
          "[TEST...]",
          "Ask the memory models whether the forbidden outcome is allowed. It runs nothing, so it takes any dialect on "
          "any machine.",
          "fenceline check MP --model tso,armv8,c++",
          joined({{{"model", "LIST", "sc, tso, pso, pram, slow, armv8, armv8-rcpc, rc11, c++ or all"}},
                  variant_options(),
                  limit_options(),
                  output_options(formats())}),
          check};
}

}  // namespace fenceline
