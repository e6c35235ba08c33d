#include "record/folding.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <span>
#include <unordered_map>

#include "base/support/lookup.hpp"
#include "base/support/numbers.hpp"
#include "record/verdict.hpp"

namespace fenceline::record {
namespace {

constexpr std::size_t most_side_by_side = 3;

// Counts from different harnesses, or from an emulator and hardware, are never added up.
auto kind_of(const MachineRecord& machine) {
  return std::tuple(family_of(machine.arch), machine.harness, machine.emulated);
}

std::string folded_label(const MachineRecord& member, std::size_t size) {
  const std::string family = member.arch.empty() ? "unnamed" : family_of(member.arch);
  if (member.is_browser()) return counted(size, family + " browser");
  return counted(size, family + " machine") + (member.emulated ? " (EMULATED)" : "");
}

// Anyone can upload any counts. So a browser is shown by itself if it alone would move the share of forbidden outcomes
// among its kin by this much. Among fewer than three, nobody can tell which is the odd one.
constexpr double largest_pull = 0.1;
constexpr std::size_t fewest_to_outvote = 3;

// The member of `kin` that moves some row's share most, if that is too much.
std::optional<std::size_t> odd_one_out(const Comparison& comparison, const std::vector<std::size_t>& kin) {
  std::optional<std::size_t> odd;
  double strongest = largest_pull;
  for (const ComparedRow& row : comparison.rows) {
    std::vector<std::size_t> present = kin;
    std::erase_if(
        present, [&](std::size_t machine) { return !row.cells[machine] || row.cells[machine]->total.iterations == 0; });
    if (present.size() < fewest_to_outvote) continue;
    double forbidden = 0;
    double iterations = 0;
    for (const std::size_t machine : present) {
      forbidden += static_cast<double>(row.cells[machine]->total.forbidden);
      iterations += static_cast<double>(row.cells[machine]->total.iterations);
    }
    for (const std::size_t machine : present) {
      const RunRecord& own = row.cells[machine]->total;
      const double without =
          (forbidden - static_cast<double>(own.forbidden)) / (iterations - static_cast<double>(own.iterations));
      const double pull = std::abs(forbidden / iterations - without);
      if (pull <= strongest) continue;
      strongest = pull;
      odd = machine;
    }
  }
  return odd;
}

std::vector<ComparedColumn> make_columns(const Comparison& comparison) {
  const std::vector<ComparedMachine>& machines = comparison.machines;
  std::map<decltype(kind_of({})), std::vector<std::size_t>> by_kind;
  for (std::size_t i = 0; i < machines.size(); ++i) by_kind[kind_of(machines[i].record)].push_back(i);
  for (auto& [kind, kin] : by_kind)
    if (machines[kin[0]].record.is_browser())
      while (const auto odd = odd_one_out(comparison, kin)) std::erase(kin, *odd);

  std::vector<ComparedColumn> columns;
  for (std::size_t i = 0; i < machines.size(); ++i) {
    const MachineRecord& machine = machines[i].record;
    const std::vector<std::size_t>& kin = by_kind[kind_of(machine)];
    const bool is_published = !machine.credit.empty();
    if (!has(kin, i) || (!machine.is_browser() && kin.size() <= (is_published ? 1 : most_side_by_side))) {
      columns.push_back({machines[i].label, family_of(machine.arch), {i}});
    } else if (i == kin[0]) {
      columns.push_back({folded_label(machine, kin.size()), family_of(machine.arch), kin});
    }
  }
  return columns;
}

// Rates from different harnesses cannot be compared, so only "never" against "sometimes" counts. An emulated run, or
// an inconclusive zero, is no evidence.
std::vector<Difference> find_differences(const Comparison& comparison) {
  std::vector<Difference> found;
  for (std::size_t row = 0; row < comparison.rows.size(); ++row) {
    Difference difference{row};
    for (std::size_t column = 0; column < comparison.columns.size(); ++column) {
      const std::optional<ComparedCell>& cell = comparison.rows[row].folded[column];
      if (!cell || comparison.machines[comparison.columns[column].machines[0]].record.emulated ||
          cell->total.verdict == Verdict::inconclusive || cell->total.iterations == 0)
        continue;
      const RunRecord& run = cell->total;
      (run.forbidden == 0 ? difference.never : difference.seen).push_back(column);
      difference.highest_share =
          std::max(difference.highest_share, static_cast<double>(run.forbidden) / static_cast<double>(run.iterations));
    }
    if (!difference.never.empty() && !difference.seen.empty()) found.push_back(std::move(difference));
  }
  std::ranges::stable_sort(found, std::greater(), &Difference::highest_share);
  return found;
}

}  // namespace

void add_counts_of(RunRecord& total, const RunRecord& run) {
  total.iterations = add_counts(total.iterations, run.iterations);
  total.forbidden += run.forbidden;
  total.stuck += run.stuck;
  total.overlapped += run.overlapped;
  total.seconds += run.seconds;
  total.time_sliced &= run.time_sliced;
  if (run.paused) {
    const PausedCounts before = total.paused.value_or(PausedCounts{});
    total.paused = {before.iterations + run.paused->iterations, before.forbidden + run.paused->forbidden};
  }
  std::unordered_map<std::string, std::size_t> index;
  for (std::size_t i = 0; i < total.outcomes.size(); ++i) index[total.outcomes[i].state] = i;
  for (const Outcome& outcome : run.outcomes) {
    if (const auto known = index.find(outcome.state); known != index.end()) {
      total.outcomes[known->second].count += outcome.count;
      total.outcomes[known->second].only_with_pauses &= outcome.only_with_pauses;
    } else {
      total.outcomes.push_back(outcome);
      if (std::erase(total.missing_outcomes, outcome.state) > 0 && total.reached_outcomes) ++*total.reached_outcomes;
    }
  }
}

void add_run(std::optional<ComparedCell>& slot, const SavedRun& run, const std::optional<Judgement>& new_grounds) {
  ComparedCell& cell = slot ? *slot : slot.emplace(ComparedCell{run, new_grounds});
  auto* placement = find_named(cell.placements, run.placement);
  if (!placement) placement = &cell.placements.emplace_back(ComparedCell::PlacementTotal{run.placement});
  *placement = {run.placement, placement->iterations + run.iterations, placement->forbidden + run.forbidden,
                placement->seconds + run.seconds};
  if (cell.runs++ == 0) return;

  SavedRun& total = cell.total;
  add_counts_of(total, run);
  const auto weight = [](const std::optional<Verdict>& v) {
    if (v == Verdict::model_violated) return 4;
    if (v == Verdict::seen) return 3;
    // What one processor hides, another of its family may allow.
    if (v == Verdict::not_seen) return 2;
    return v && v != Verdict::inconclusive ? 1 : 0;
  };
  if (weight(run.verdict) > weight(total.verdict)) {
    total.verdict = run.verdict;
    total.meaning = run.meaning;
    cell.new_grounds = new_grounds;
  }
  if (const std::optional<Judgement> withdrawn =
          total.verdict == Verdict::seen ? std::nullopt : withdraw_false_proof(total))
    cell.new_grounds = withdrawn;
  if (total.verdict == Verdict::seen)
    cell.new_grounds = Judgement{
        .ground = Judgement::Ground::happened_in_several_runs, .forbidden = total.forbidden, .runs = cell.runs};
}

void fold_machines(Comparison& comparison) {
  comparison.columns = make_columns(comparison);
  for (ComparedRow& row : comparison.rows) {
    for (const ComparedColumn& column : comparison.columns) {
      std::optional<ComparedCell>& sum = row.folded.emplace_back(row.cells[column.machines[0]]);
      for (const std::size_t machine : std::span(column.machines).subspan(1))
        if (row.cells[machine]) add_run(sum, row.cells[machine]->total, row.cells[machine]->new_grounds);
      if (sum && column.machines.size() > 1) sum->placements.clear();
    }
  }
  comparison.differences = find_differences(comparison);
}

}  // namespace fenceline::record
