// The logs of litmus7 and herd7, which mcompare7 and people's own scripts read.
#include <fmt/core.h>

#include <map>

#include "report/report.hpp"
#include "support/lookup.hpp"

namespace fenceline {
namespace {

// herdtools counts by the proposition, which for `forall` is the opposite of the forbidden outcome.
struct Witnesses {
  Witnesses(std::string_view condition, const std::vector<Outcome>& outcomes)
      : kind(condition.starts_with("forall") ? "Required"
             : condition.starts_with('~')    ? "Forbidden"
                                             : "Allowed") {
    for (const Outcome& outcome : outcomes)
      if (outcome.is_final_state()) (outcome.forbidden != (kind == "Required") ? matching : others) += outcome.count;
  }

  std::uint64_t positive() const { return kind == "Forbidden" ? others : matching; }
  std::uint64_t negative() const { return kind == "Forbidden" ? matching : others; }
  bool validated() const { return kind == "Allowed" ? positive() > 0 : negative() == 0; }
  std::string observation(const std::string& name) const {
    return fmt::format("Observation {} {} {} {}\n", name,
                       matching == 0 ? "Never"
                       : others == 0 ? "Always"
                                     : "Sometimes",
                       matching, others);
  }

  std::string_view kind;
  std::uint64_t matching = 0;
  std::uint64_t others = 0;
};

std::string litmus7_block(const RunRecord& run) {
  const std::string name = variant_identifier(run.test, run.order, run.fence);
  const Witnesses witnesses(run.condition, run.outcomes);
  Strings lines;
  for (const Outcome& outcome : run.outcomes)
    if (outcome.is_final_state())
      lines.push_back(fmt::format("{:<6}{}>{}\n", outcome.count, outcome.forbidden ? '*' : ':', outcome.state));
  std::string extras;
  if (run.stuck > 0) extras += fmt::format("Stuck={}\n", run.stuck);
  if (run.time_sliced) extras += "Scheduling=time-sliced\n";
  if (run.verdict) extras += fmt::format("Verdict={}\n", verdict_names.at(static_cast<std::size_t>(*run.verdict)));
  return fmt::format(
      "Test {} {}\nHistogram ({} states)\n{}{}\n\nWitnesses\nPositive: {}, Negative: {}\nCondition {} is "
      "{}validated\n{}{}Time {} {:.2f}\n\n",
      name, witnesses.kind, lines.size(), join(lines, ""), witnesses.validated() ? "Ok" : "No", witnesses.positive(),
      witnesses.negative(), run.condition, witnesses.validated() ? "" : "NOT ", extras, witnesses.observation(name),
      name, run.seconds);
}

std::string herd7_block(const CheckRecord& check, const std::string& name) {
  const Prediction& prediction = check.prediction;
  // A part of the states would read as all of them, so there is no block.
  if (!prediction.limit.empty()) return fmt::format("Incomplete {}: stopped at {}\n\n", name, prediction.limit);
  const Witnesses witnesses(check.condition, check.states);
  std::string text = fmt::format("Test {} {}\nStates {}\n", name, witnesses.kind, check.states.size());
  for (const Outcome& state : check.states) text += state.state + "\n";
  text += fmt::format("{}\nWitnesses\nPositive: {} Negative: {}\n",
                      prediction.undefined    ? "Undef"
                      : witnesses.validated() ? "Ok"
                                              : "No",
                      witnesses.positive(), witnesses.negative());
  if (prediction.undefined) text += "Flag *undef*\n";
  if (prediction.deadlock) text += "Flag deadlock\n";
  if (!prediction.bound.empty()) text += "Flag loop-bound\n";
  return text + fmt::format("Condition {}\n{}\n", check.condition, witnesses.observation(name));
}

}  // namespace

std::string run_litmus7(const Results& results) {
  std::string text;
  for (const RunRecord& run : results.runs) text += litmus7_block(run);
  const MachineRecord& machine = results.machine;
  text += fmt::format("Architecture: {}\nmodel name: {}\n", machine.arch, machine.cpu);
  return machine.emulated ? text + fmt::format("Emulated: {}\n", machine.emulator) : text;
}

std::string check_herd7(const std::vector<CheckRecord>& checks) {
  std::map<int, int> models_in_row;
  for (const CheckRecord& check : checks) ++models_in_row[check.row];
  std::string text;
  for (const CheckRecord& check : checks)
    text += herd7_block(check, variant_identifier(check.test, check.order, check.fence) +
                                   (models_in_row[check.row] > 1 ? "+" + check.prediction.model : ""));
  return text;
}

}  // namespace fenceline
