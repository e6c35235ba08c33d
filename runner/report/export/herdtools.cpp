// The logs of litmus7 and herd7, which mcompare7 and people's own scripts read.
#include <fmt/format.h>

#include <map>
#include <set>

#include "base/support/lookup.hpp"
#include "record/verdict.hpp"
#include "report/export/formats.hpp"
#include "report/phrases/meaning.hpp"

namespace fenceline::report {
namespace {

// herdtools counts by the proposition, which for `forall` is the opposite of the forbidden outcome.
struct Witnesses {
  enum class Claim : std::uint8_t { allowed, forbidden, required };

  // The record has the condition only as the file spells it.
  Witnesses(std::string_view condition, const std::vector<Outcome>& outcomes) {
    if (condition.starts_with('~')) claim = Claim::forbidden;
    if (condition.starts_with("forall")) claim = Claim::required;
    for (const Outcome& outcome : outcomes)
      if (outcome.is_final_state())
        (outcome.forbidden != (claim == Claim::required) ? matching : others) += outcome.count;
  }

  const char* kind() const {
    return std::array{"Allowed", "Forbidden", "Required"}.at(static_cast<std::size_t>(claim));
  }
  std::uint64_t positive() const { return claim == Claim::forbidden ? others : matching; }
  std::uint64_t negative() const { return claim == Claim::forbidden ? matching : others; }
  bool validated() const { return claim == Claim::allowed ? positive() > 0 : negative() == 0; }
  const char* answer() const { return validated() ? "Ok" : "No"; }
  std::string observation(const std::string& name) const {
    const char* how_often = others == 0 ? "Always" : "Sometimes";
    return fmt::format("Observation {} {} {} {}\n", name, matching == 0 ? "Never" : how_often, matching, others);
  }

  Claim claim = Claim::allowed;
  std::uint64_t matching = 0;
  std::uint64_t others = 0;
};

// A name stays one word, as the tools match it, so a test that shares it with another file's gets a line more.
template <class Record>
std::string file_line(const Record& own, const std::map<std::string, std::set<std::string>>& files_by_name) {
  if (own.file.empty() || files_by_name.at(own.test).size() < 2) return "";
  return fmt::format("File={}\n", replace_all(printable(own.file), "\n", " "));
}

std::string litmus7_block(const RunRecord& run, std::string extras) {
  const std::string name = variant_identifier(run.test, run.order, run.fence);
  const Witnesses witnesses(run.condition, run.outcomes);
  Strings lines;
  for (const Outcome& outcome : run.outcomes)
    if (outcome.is_final_state())
      lines.push_back(fmt::format("{:<6}{}>{}\n", outcome.count, outcome.forbidden ? '*' : ':', outcome.state));
  if (run.stuck > 0) extras += fmt::format("Stuck={}\n", run.stuck);
  if (bad_dereferences(run) > 0) extras += fmt::format("BadPointer={}\n", bad_dereferences(run));
  if (has_deadlock_in_model(run)) extras += "Deadlock=possible\n";
  if (const Prediction* open = open_question(run)) extras += fmt::format("Unknown={}\n", doubt_words(*open));
  if (run.paused && run.paused->iterations > 0)
    extras += fmt::format("Paused={}\nPausedForbidden={}\n", run.paused->iterations, run.paused->forbidden);
  if (run.time_sliced) extras += "Scheduling=time-sliced\n";
  if (run.verdict) extras += fmt::format("Verdict={}\n", verdict_names.at(static_cast<std::size_t>(*run.verdict)));
  return fmt::format(
      "Test {} {}\nHistogram ({} states)\n{}{}\n\nWitnesses\nPositive: {}, Negative: {}\nCondition {} is "
      "{}validated\n{}{}Time {} {:.2f}\n\n",
      name, witnesses.kind(), lines.size(), join(lines, ""), witnesses.answer(), witnesses.positive(),
      witnesses.negative(), run.condition, witnesses.validated() ? "" : "NOT ", extras, witnesses.observation(name),
      name, run.seconds);
}

std::string herd7_block(const CheckRecord& check, const std::string& name, const std::string& extras) {
  const Prediction& prediction = check.prediction;
  const Witnesses witnesses(check.condition, check.states);
  // A part of the states would read as all of them, and "Never" or "Always" as a proof. So there is no block, unless
  // only a loop's bound was met, and what the block says of the condition has been found.
  if (!prediction.allowed && !prediction.undefined)
    return fmt::format("Incomplete {}: {}\n\n", name, doubt_words(prediction));
  if (prediction.bound.empty() && !prediction.limit.empty())
    return fmt::format("Incomplete {}: stopped at {}\n\n", name, prediction.limit);
  if (!prediction.bound.empty() && !prediction.undefined && (witnesses.matching == 0 || witnesses.others == 0))
    return fmt::format("Incomplete {}: every state within {} is forbidden\n\n", name, prediction.bound);
  std::string text = fmt::format("Test {} {}\nStates {}\n", name, witnesses.kind(), check.states.size());
  for (const Outcome& state : check.states) text += state.state + "\n";
  text += fmt::format(
      "{}\nWitnesses\nPositive: {} Negative: {}\n",
      prediction.undefined && (prediction.model != "lkmm" || !check.fault.empty()) ? "Undef" : witnesses.answer(),
      witnesses.positive(), witnesses.negative());
  if (prediction.undefined)
    text += prediction.model == "lkmm" && check.fault.empty() ? "Flag data-race\n" : "Flag *undef*\n";
  if (prediction.deadlock) text += "Flag deadlock\n";
  if (!prediction.bound.empty()) text += "Flag loop-bound\n";
  return text + fmt::format("Condition {}\n{}{}\n", check.condition, witnesses.observation(name), extras);
}

}  // namespace

std::string run_litmus7(const Results& results) {
  std::string text;
  std::map<std::string, std::set<std::string>> files_by_name;
  for (const RunRecord& run : results.runs) files_by_name[run.test].insert(run.file);
  for (const RunRecord& run : results.runs) text += litmus7_block(run, file_line(run, files_by_name));
  const MachineRecord& machine = results.machine;
  text += fmt::format("Architecture: {}\nmodel name: {}\n", machine.arch, machine.cpu);
  return machine.emulated ? text + fmt::format("Emulated: {}\n", machine.emulator) : text;
}

std::string check_herd7(const std::vector<CheckRecord>& checks) {
  std::map<int, int> models_in_row;
  for (const CheckRecord& check : checks) ++models_in_row[check.row];
  std::map<std::string, std::set<std::string>> files_by_name;
  for (const CheckRecord& check : checks) files_by_name[check.test].insert(check.file);
  std::string text;
  for (const CheckRecord& check : checks)
    text += herd7_block(check,
                        variant_identifier(check.test, check.order, check.fence) +
                            (models_in_row[check.row] > 1 ? "+" + check.prediction.model : ""),
                        file_line(check, files_by_name));
  return text;
}

}  // namespace fenceline::report
