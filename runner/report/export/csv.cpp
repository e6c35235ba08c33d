// CSV, one row for each run, answer or compared cell.
#include <fmt/format.h>

#include "record/verdict.hpp"
#include "report/export/formats.hpp"
#include "report/phrases/comparison_wording.hpp"

namespace fenceline::report {
namespace {

// A spreadsheet runs a field that starts like a formula; the apostrophe makes it text.
std::string field(std::string text) {
  if (!text.empty() && (contains("=+-@\t\r", text.substr(0, 1)) || trim(text).starts_with('=')))
    text = fmt::format("'{}", text);
  return text.find_first_of(",;\"\n\r\t") == std::string::npos ? text
                                                               : fmt::format("\"{}\"", replace_all(text, "\"", "\"\""));
}

std::string line(Strings fields) {
  for (std::string& text : fields) text = field(text);
  return join(fields, ",") + "\n";
}

std::string verdict_name(const RunRecord& run) {
  return run.verdict ? std::string(verdict_names.at(static_cast<std::size_t>(*run.verdict))) : "";
}
std::string truth(bool value) { return value ? "true" : "false"; }

std::string count_or_nothing(std::optional<std::uint64_t> count) { return count ? std::to_string(*count) : ""; }

}  // namespace

std::string run_csv(const Results& results) {
  using std::to_string;
  std::string text = line({"test",
                           "order",
                           "fence",
                           "placement",
                           "cpus",
                           "iterations",
                           "forbidden",
                           "stuck",
                           "overlapped",
                           "seconds",
                           "cost_ns",
                           "verdict",
                           "undefined",
                           "time_sliced",
                           "arch",
                           "cpu",
                           "emulated",
                           "bound",
                           "limit",
                           "deadlock",
                           "paused_iterations",
                           "paused_forbidden",
                           "allowed_outcomes",
                           "reached_outcomes",
                           "shared_cost_ns",
                           "fences",
                           "file"});
  for (const RunRecord& run : results.runs) {
    const Prediction open = open_question(run) ? *open_question(run) : Prediction{};
    const PausedCounts paused = run.paused.value_or(PausedCounts{});
    Strings cpus;
    for (const int cpu : run.cpus) cpus.push_back(to_string(cpu));
    text += line({run.test,
                  run.order,
                  run.fence,
                  run.placement,
                  join(cpus, " "),
                  to_string(run.iterations),
                  to_string(run.forbidden),
                  to_string(run.stuck),
                  to_string(run.overlapped),
                  fmt::format("{:.6f}", run.seconds),
                  run.cost_ns ? fmt::format("{}", *run.cost_ns) : "",
                  verdict_name(run),
                  truth(run.undefined),
                  truth(run.time_sliced),
                  results.machine.arch,
                  results.machine.cpu,
                  truth(results.machine.emulated),
                  open.bound,
                  open.limit,
                  truth(can_deadlock(run)),
                  to_string(paused.iterations),
                  to_string(paused.forbidden),
                  count_or_nothing(run.allowed_outcomes),
                  count_or_nothing(run.reached_outcomes),
                  run.shared_cost_ns ? fmt::format("{}", *run.shared_cost_ns) : "",
                  run.fences ? to_string(*run.fences) : "",
                  run.file});
  }
  return text;
}

std::string check_csv(const std::vector<CheckRecord>& checks) {
  const auto truth_if_known = [](std::optional<bool> value) { return value ? truth(*value) : ""; };
  std::string text = line(
      {"test", "order", "fence", "model", "allowed", "deadlock", "undefined", "bound", "limit", "starves", "file"});
  for (const CheckRecord& check : checks) {
    const Prediction& answer = check.prediction;
    text += line({check.test, check.order, check.fence, answer.model, truth_if_known(answer.allowed),
                  truth(answer.deadlock), truth(answer.undefined), answer.bound, answer.limit,
                  truth_if_known(check.starvation.value_or(StarvationAnswer{}).starves), check.file});
  }
  return text;
}

std::string comparison_csv(const Comparison& comparison) {
  const Strings models = predicting_models(comparison);
  Strings head{"test", "order", "fence", "machine", "harness", "emulated", "iterations", "forbidden", "verdict"};
  head.insert(head.end(), models.begin(), models.end());
  head.emplace_back("unknown");
  std::string text = line(head);
  for (const ComparedRow& row : comparison.rows) {
    for (std::size_t i = 0; i < row.cells.size(); ++i) {
      const ComparedMachine& machine = comparison.machines[i];
      const std::optional<ComparedCell>& cell = row.cells[i];
      Strings fields{row.test,
                     row.order,
                     row.fence,
                     machine.label,
                     machine.record.harness.empty() ? "fenceline" : machine.record.harness,
                     truth(machine.record.emulated),
                     cell ? std::to_string(cell->total.iterations) : "",
                     cell ? std::to_string(cell->total.forbidden) : "",
                     cell ? verdict_name(cell->total) : "missing"};
      for (const std::string& model : models) {
        const Prediction* prediction = prediction_of(row.predictions, model);
        fields.push_back(prediction ? prediction_words(*prediction) : "");
      }
      fields.push_back(join(doubts_of(row), ". "));
      text += line(fields);
    }
  }
  return text;
}

}  // namespace fenceline::report
