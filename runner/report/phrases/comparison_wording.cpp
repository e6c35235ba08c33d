#include "report/phrases/comparison_wording.hpp"

#include <fmt/format.h>

#include "base/support/lookup.hpp"
#include "base/support/numbers.hpp"
#include "record/verdict.hpp"

namespace fenceline::report {

std::string spread_words(const Spread& spread) {
  return fmt::format("{} of {}, median {}", spread.failed, spread.ran,
                     percentage(spread.median_forbidden, spread.median_iterations));
}

std::string compared_cell_words(const Comparison& comparison, const ComparedRow& row, std::size_t column) {
  const std::optional<ComparedCell>& cell = row.folded[column];
  if (!cell) return "-";
  const RunRecord& run = cell->total;
  const bool is_alarming = can_deadlock(run) || run.verdict == Verdict::model_violated;
  if (const Spread spread = spread_of(row, comparison.columns[column]); spread.ran > 1 && spread.failed > 0)
    return is_alarming ? fmt::format("{}, {}", verdict_label({.verdict = run.verdict, .predictions = run.predictions}),
                                     spread_words(spread))
                       : spread_words(spread);
  if (is_alarming) return join(cell_parts(run), ", ");
  if (run.forbidden > 0) return count_words(run);
  // A log gives no verdicts.
  return fmt::format("{} {}", count_words(run), run.verdict ? verdict_label(run) : "not seen");
}

std::string arm_outlook_words(const ComparedRow& row) {
  constexpr std::array words{"",
                             "unknown on ARM",
                             "can fail on ARM",
                             "can fail on newer ARM",
                             "can deadlock on ARM",
                             "undefined: data race",
                             "safe on ARM"};
  return words.at(static_cast<std::size_t>(arm_outlook(row)));
}

std::string predicted_cell_words(const Comparison& comparison, const ComparedRow& row) {
  const std::string words = ran_on_arm(comparison, row) ? "" : arm_outlook_words(row);
  return words.empty() ? "" : fmt::format("[{}]", words);
}

Strings doubts_of(const ComparedRow& row) {
  Strings doubts;
  for (const Prediction& prediction : row.predictions)
    if (!prediction.allowed && !prediction.undefined)
      doubts.push_back(fmt::format("{}: {}", prediction.model, doubt_words(prediction)));
  return doubts;
}

Strings doubts_of(const Comparison& comparison) {
  Strings sentences;
  for (const ComparedRow& row : comparison.rows)
    for (const std::string& doubt : doubts_of(row))
      sentences.push_back(fmt::format("{} under {}.", variant_title(row.test, row.order, row.fence), doubt));
  return sentences;
}

std::string shortfall_words(const Shortfall& shortfall) {
  using Kind = Shortfall::Kind;
  if (shortfall.kind == Kind::unfinished_files)
    return counted(shortfall.count, "file is", "files are") + " incomplete: the run was interrupted.";
  if (shortfall.kind == Kind::several_splits)
    return fmt::format("The shards are from {} different selections or splits.", shortfall.count);

  constexpr std::size_t most_shards_named = 12;
  const std::size_t count = shortfall.shards.size();
  Strings numbers;
  for (std::size_t i = 0; i < std::min(count, most_shards_named); ++i)
    numbers.push_back(std::to_string(shortfall.shards[i]));
  if (count > most_shards_named) numbers.push_back(fmt::format("{} more", count - most_shards_named));
  const char* state = "counted more than once";
  if (shortfall.kind == Kind::missing_shards) state = "missing";
  if (shortfall.kind == Kind::unfinished_shards) state = "incomplete";
  return fmt::format("{} {} of {} {} {}.", count == 1 ? "Shard" : "Shards", join_in_words(numbers), shortfall.count,
                     count == 1 ? "is" : "are", state);
}

MachineRecord worded(const ComparedMachine& compared) {
  MachineRecord machine = compared.record;
  for (const Shortfall& shortfall : compared.shortfalls) machine.cautions.push_back(shortfall_words(shortfall));
  return machine;
}

SavedRun worded(const ComparedCell& cell) {
  SavedRun total = cell.total;
  if (cell.new_grounds) total.meaning = meaning_of(*cell.new_grounds);
  return total;
}

Strings differences_of(const Comparison& comparison) {
  Strings sentences;
  for (const Difference& difference : comparison.differences) {
    const ComparedRow& row = comparison.rows[difference.row];
    Strings never;
    Strings seen;
    for (const std::size_t column : difference.never) never.push_back(comparison.columns[column].label);
    for (const std::size_t column : difference.seen) {
      const Spread spread = spread_of(row, comparison.columns[column]);
      const std::string rate = percentage(spread.median_forbidden, spread.median_iterations);
      const std::string& label = comparison.columns[column].label;
      seen.push_back(spread.ran > 1 ? fmt::format("on {} of {} (median {})", spread.failed, label, rate)
                                    : fmt::format("{} on {}", rate, label));
    }
    sentences.push_back(fmt::format("{}: never on {}; {}", variant_title(row.test, row.order, row.fence),
                                    join_in_words(never, "or"), join(seen, ", ")));
  }
  return sentences;
}

Strings provenance_of(const ComparedMachine& compared) {
  const MachineRecord machine = worded(compared);
  Strings sentences;
  if (machine.emulated) sentences.emplace_back("EMULATED: no evidence about real hardware.");
  if (machine.is_browser())
    sentences.emplace_back("Measured in a browser, with threads that cannot be pinned.");
  else if (!machine.harness.empty())
    sentences.push_back(fmt::format("Measured {}with another harness, {}.", machine.credit.empty() ? "" : "by others ",
                                    machine.harness));
  if (!machine.credit.empty()) sentences.push_back(machine.credit);
  sentences.insert(sentences.end(), machine.cautions.begin(), machine.cautions.end());
  return sentences;
}

Strings like_for_like(const Comparison& comparison) {
  constexpr std::size_t most_listed = 12;
  Strings counts;
  for (const ComparedRow& row : comparison.rows) {
    const auto is_litmus7s = [&](std::size_t column) {
      return row.folded[column] && !row.folded[column]->total.paused &&
             contains(comparison.machines[comparison.columns[column].machines[0]].record.harness, "litmus7");
    };
    bool stands_beside_litmus7 = false;
    for (std::size_t column = 0; column < row.folded.size(); ++column) stands_beside_litmus7 |= is_litmus7s(column);
    for (std::size_t column = 0; column < row.folded.size() && stands_beside_litmus7; ++column) {
      const std::optional<ComparedCell>& cell = row.folded[column];
      if (!cell || !cell->total.paused || cell->total.paused->forbidden == 0) continue;
      const RunRecord as_written{.iterations = cell->total.iterations - cell->total.paused->iterations,
                                 .forbidden = cell->total.forbidden - cell->total.paused->forbidden};
      counts.push_back(fmt::format("{} on {}: {}", variant_title(row.test, row.order, row.fence),
                                   comparison.columns[column].label, count_words(as_written)));
    }
  }
  if (counts.empty()) return {};
  const std::size_t more = counts.size() - std::min(counts.size(), most_listed);
  counts.resize(counts.size() - more);
  if (more > 0) counts.push_back(fmt::format("and {} more, which a run with --no-pauses would give", more));
  return {
      fmt::format("litmus7 puts no pauses between a test's accesses. These counts leave ours out, and so are like "
                  "for like: {}.",
                  join(counts, "; "))};
}

Strings predicting_models(const Comparison& comparison) {
  Strings models;
  for (const ComparedRow& row : comparison.rows)
    for (const Prediction& prediction : row.predictions) add_once(models, prediction.model);
  return models;
}

}  // namespace fenceline::report
