#include "record/comparison.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <map>
#include <tuple>
#include <unordered_map>

#include "base/support/lookup.hpp"
#include "base/support/numbers.hpp"
#include "record/folding.hpp"
#include "record/shortfall.hpp"
#include "record/verdict.hpp"

namespace fenceline::record {
namespace {

// The runs of one test, before they are added up.
struct Line {
  std::string order;
  std::string fence;
  std::vector<std::pair<std::size_t, const SavedRun*>> runs;  // with their machines
  bool by_name_only = false;
  int number = 1;  // among the tests that share this name and variant
  bool has_namesake = false;
};

auto identity_of(const MachineRecord& m) {
  // A log's name is its file's, so it tells machines apart only when the log names no processor.
  const bool named_by_file = m.harness == "litmus7" && !m.cpu.empty();
  return std::tuple(m.arch, m.cpu, named_by_file ? "" : m.name, m.emulated, m.harness, m.compiler, m.flags, m.browser,
                    m.device);
}

void label_machines(std::vector<ComparedMachine>& machines) {
  for (ComparedMachine& machine : machines) {
    const MachineRecord& m = machine.record;
    machine.label = fmt::format("{} ({})", m.cpu, m.name);
    if (m.cpu.empty() || m.harness == "litmus7") machine.label = m.name;
    if (m.name.empty()) machine.label = m.cpu;
    if (m.is_browser()) machine.label = fmt::format("{} ({})", m.name.empty() ? m.cpu : m.name, m.browser);
    if (m.emulated) machine.label += " (EMULATED)";
  }
  const auto tell_apart = [&](auto detail) {
    std::map<std::string, std::vector<ComparedMachine*>> namesakes;
    for (ComparedMachine& machine : machines) namesakes[machine.label].push_back(&machine);
    for (const auto& entry : namesakes) {
      const std::vector<ComparedMachine*>& same = entry.second;
      if (std::ranges::all_of(same,
                              [&](const ComparedMachine* machine) { return detail(*machine) == detail(*same[0]); }))
        continue;
      for (ComparedMachine* machine : same) machine->label += fmt::format(", {}", detail(*machine));
    }
  };
  tell_apart([](const ComparedMachine& m) { return m.record.compiler; });
  tell_apart([](const ComparedMachine& m) {
    return m.record.flags.substr(std::min(m.record.flags.rfind("-O"), m.record.flags.size()));
  });
  tell_apart([&](const ComparedMachine& m) { return fmt::format("#{}", &m - machines.data() + 1); });
}

void note_shortfalls(std::vector<ComparedMachine>& machines, const std::vector<Results>& results) {
  for (ComparedMachine& machine : machines) {
    std::vector<const Results*> files;
    for (const Results& file : results)
      if (identity_of(file.machine) == identity_of(machine.record)) files.push_back(&file);
    machine.shortfalls = shortfalls(files);
  }
}

enum class Match : std::uint8_t { different, by_name_only, same };

// Each harness has its own checksum, and each architecture its own code, so only like can be held against like.
Match match(const RunRecord& a, const MachineRecord& machine_a, const RunRecord& b, const MachineRecord& machine_b) {
  const auto is_ours = [](const MachineRecord& machine) { return machine.harness.empty() || machine.is_browser(); };
  const bool same_harness = machine_a.harness == machine_b.harness || (is_ours(machine_a) && is_ours(machine_b));
  const bool both_have_checksums = !a.fingerprint.empty() && !b.fingerprint.empty();
  if (both_have_checksums && a.fingerprint == b.fingerprint) return Match::same;
  const bool other_code = is_ours(machine_a) ? a.dialect != b.dialect && a.dialect != "C" && b.dialect != "C" &&
                                                   machine_a.arch != machine_b.arch
                                             : machine_a.arch != machine_b.arch;
  if (same_harness && both_have_checksums && !other_code) return Match::different;
  if (!a.condition.empty() && !b.condition.empty() && condition_shape(a.condition) != condition_shape(b.condition))
    return Match::different;
  return Match::by_name_only;
}

class LineUp {
 public:
  explicit LineUp(std::vector<ComparedMachine>& machines) : machines_(machines) {}

  std::vector<Line>& lines() { return lines_; }

  // Gives the number of runs that found or made a line.
  int add(const Results& results, bool may_add_lines) {
    const ComparedMachine* known = find_first(
        machines_, [&](const ComparedMachine& m) { return identity_of(m.record) == identity_of(results.machine); });
    if (known && !may_add_lines) return 0;
    const std::size_t machine = known ? known - machines_.data() : machines_.size();
    if (!known) machines_.push_back({results.machine});
    int placed = 0;
    for (const SavedRun& run : results.runs) placed += place(run, machine, may_add_lines);
    if (placed == 0 && !may_add_lines) machines_.pop_back();
    return placed;
  }

 private:
  bool join(Line& line, const SavedRun& run, std::size_t machine) {
    Match worst = Match::same;
    for (const auto& [other_machine, other] : line.runs) {
      if (worst == Match::different) break;
      worst = std::min(worst, match(run, machines_[machine].record, *other, machines_[other_machine].record));
      // The earlier runs were held against each other, so one that is the same test speaks for all.
      if (other_machine == machine && other->fingerprint == run.fingerprint && worst != Match::different) break;
    }
    if (worst == Match::different) return false;
    line.by_name_only |= worst == Match::by_name_only;
    line.runs.emplace_back(machine, &run);
    return true;
  }

  bool place(const SavedRun& run, std::size_t machine, bool may_add_lines) {
    std::vector<std::size_t>& namesakes = by_name_[run.test];
    int number = 1;
    for (const std::size_t index : namesakes) {
      Line& line = lines_[index];
      if (line.order != run.order || line.fence != run.fence) continue;
      if (join(line, run, machine)) return true;
      ++number;
    }
    // In the field's naming, plain "SB" in a log is the test with no fences.
    for (const std::size_t index : namesakes) {
      Line& line = lines_[index];
      const bool from_log = machines_[machine].record.harness == "litmus7" && run.order == as_written_name &&
                            run.fence == as_written_name;
      const bool log_line = line.order == as_written_name && line.fence == as_written_name &&
                            machines_[line.runs[0].first].record.harness == "litmus7";
      if (from_log && line.order == "relaxed" && line.fence == "none" && join(line, run, machine)) return true;
      if (log_line && !may_add_lines && run.order == "relaxed" && run.fence == "none" && join(line, run, machine))
        return true;
    }
    if (!may_add_lines) return false;
    namesakes.push_back(lines_.size());
    lines_.push_back({run.order, run.fence, {{machine, &run}}, false, number});
    for (const std::size_t index : namesakes) lines_[index].has_namesake |= number > 1;
    return true;
  }

  std::vector<ComparedMachine>& machines_;
  std::vector<Line> lines_;
  std::unordered_map<std::string, std::vector<std::size_t>> by_name_;
};

// Shards deal the variants out, so they arrive in no useful order.
void sort_rows(std::vector<ComparedRow>& rows) {
  const auto strength = [](std::string_view name) {
    constexpr std::array<std::string_view, 9> weakest_first{"plain",   "volatile", "relaxed", "none",   "compiler",
                                                            "acquire", "release",  "acq_rel", "seq_cst"};
    return std::ranges::find(weakest_first, name) - weakest_first.begin();
  };
  std::ranges::stable_sort(rows, {}, [&](const ComparedRow& row) {
    return std::tuple(std::string_view(row.test), strength(row.order), strength(row.fence));
  });
}

ComparedRow make_row(const Line& line, std::size_t machines) {
  const RunRecord& first = *line.runs[0].second;
  std::string name = line.has_namesake ? name_with_file(first.test, first.file) : first.test;
  if (line.number > 1) name += fmt::format(" #{}", line.number);
  ComparedRow row{name, line.order, line.fence, first.condition, line.by_name_only};
  row.cells.resize(machines);
  for (const auto& [machine, run] : line.runs) {
    SavedRun corrected = *run;
    const std::optional<Judgement> new_grounds = withdraw_false_proof(corrected);
    add_run(row.cells[machine], corrected, new_grounds);
    for (const Prediction& prediction : corrected.predictions)
      if (!prediction_of(row.predictions, prediction.model)) row.predictions.push_back(prediction);
  }
  return row;
}

}  // namespace

std::string condition_shape(std::string_view condition) {
  std::string text = lower_case(condition);
  std::erase_if(text, [](char c) { return contains("[]() ", {&c, 1}); });
  const bool universal = text.starts_with("forall");
  text = replace_all(replace_all(replace_all(text, "~exists", ""), "exists", ""), "forall", "");
  // Dialects list the same terms in different orders, and name registers and locations as they like.
  Strings terms = split(replace_all(text, "/\\", ";"), ';');
  const auto thread_of = [](const std::string& term) {
    return contains(term, ":") ? term.substr(0, term.find(':')) : "m";
  };
  std::stable_sort(terms.begin(), terms.end(),
                   [&](const std::string& a, const std::string& b) { return thread_of(a) < thread_of(b); });
  std::string shape = universal ? "forall" : "exists";
  for (const std::string& term : terms)
    shape += contains(term, "\\/") || contains(term, "~") || contains(term, "not")
                 ? term
                 : fmt::format(" {}{}", thread_of(term), term.substr(std::min(term.find('='), term.size())));
  return shape;
}

Comparison compare_results(const std::vector<Results>& results, const std::vector<Results>& references) {
  Comparison comparison;
  LineUp line_up(comparison.machines);
  // fenceline's own runs make their rows first, so that a log's tests find them in whatever order the files came.
  std::vector<const Results*> ordered;
  ordered.reserve(results.size());
  for (const Results& file : results) ordered.push_back(&file);
  std::stable_partition(ordered.begin(), ordered.end(),
                        [](const Results* file) { return file->machine.harness != "litmus7"; });
  // The machine at the front of the room comes before the phones.
  std::stable_partition(ordered.begin(), ordered.end(),
                        [](const Results* file) { return file->machine.harness.empty(); });
  for (const Results* file : ordered) line_up.add(*file, true);
  for (const Results& file : references) line_up.add(file, false);
  label_machines(comparison.machines);
  note_shortfalls(comparison.machines, results);
  for (const Line& line : line_up.lines()) comparison.rows.push_back(make_row(line, comparison.machines.size()));
  if (std::ranges::any_of(results, [](const Results& file) { return file.shard.has_value(); }))
    sort_rows(comparison.rows);
  fold_machines(comparison);
  return comparison;
}

Spread spread_of(std::vector<const RunRecord*> runs) {
  const int ran = count_of(runs);
  std::erase_if(runs, [](const RunRecord* run) { return run->forbidden == 0; });
  if (runs.empty()) return {ran};
  std::ranges::sort(runs, {}, [](const RunRecord* run) {
    return static_cast<double>(run->forbidden) / static_cast<double>(run->iterations);
  });
  const RunRecord& median = *runs[(runs.size() - 1) / 2];
  return {ran, count_of(runs), median.forbidden, median.iterations};
}

Spread spread_of(const ComparedRow& row, const ComparedColumn& column) {
  std::vector<const RunRecord*> runs;
  for (const std::size_t machine : column.machines)
    if (const std::optional<ComparedCell>& cell = row.cells[machine]) runs.push_back(&cell->total);
  return spread_of(std::move(runs));
}

void judge_foreign_zeros(Comparison& comparison) {
  const auto judge_zero = [](std::optional<ComparedCell>& cell, const MachineRecord& machine) {
    const bool is_foreign = !machine.harness.empty() && !machine.is_browser();
    if (cell && is_foreign && machine.arch == "aarch64" && !machine.emulated && cell->total.forbidden == 0 &&
        cell->total.verdict.value_or(Verdict::not_seen) == Verdict::not_seen)
      cell->total.verdict = Verdict::guaranteed;
  };
  for (ComparedRow& row : comparison.rows) {
    if (arm_outlook(row) != ArmOutlook::safe) continue;
    for (std::size_t i = 0; i < row.cells.size(); ++i) judge_zero(row.cells[i], comparison.machines[i].record);
    for (std::size_t i = 0; i < row.folded.size(); ++i)
      judge_zero(row.folded[i], comparison.machines[comparison.columns[i].machines[0]].record);
  }
}

bool ran_on_arm(const Comparison& comparison, const ComparedRow& row) {
  for (std::size_t i = 0; i < row.cells.size(); ++i)
    if (const MachineRecord& machine = comparison.machines[i].record;
        row.cells[i] && machine.arch == "aarch64" && !machine.emulated)
      return true;
  return false;
}

ArmOutlook arm_outlook(const ComparedRow& row) {
  const Prediction* arm = prediction_of(row.predictions, "armv8");
  if (!arm) return ArmOutlook::not_asked;
  if (arm->allowed == true) return ArmOutlook::can_fail;
  if (row.with_ldapr && row.with_ldapr->allowed == true) return ArmOutlook::can_fail_with_ldapr;
  if (std::ranges::any_of(row.predictions, &Prediction::undefined)) return ArmOutlook::undefined;
  if (arm->deadlock || (row.with_ldapr && row.with_ldapr->deadlock)) return ArmOutlook::can_deadlock;
  // Assembly has no language above it, and names its own loads.
  const Prediction* language = prediction_of(row.predictions, "c++");
  const Prediction& weakest = row.with_ldapr ? *row.with_ldapr : *(language ? language : arm);
  return weakest.allowed == false && !weakest.deadlock ? ArmOutlook::safe : ArmOutlook::unknown;
}

}  // namespace fenceline::record
