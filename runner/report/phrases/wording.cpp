#include "report/phrases/wording.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/support/lookup.hpp"
#include "base/support/numbers.hpp"
#include "record/verdict.hpp"

namespace fenceline::report {
namespace {

// Where a deadlock makes a run inconclusive, it says more than that word.
bool shows_verdict(const RunRecord& run) {
  return run.verdict && !(run.verdict == Verdict::inconclusive && (can_deadlock(run) || bad_dereferences(run) > 0));
}

// Without what makes the run undefined.
Strings label_parts(const RunRecord& run) {
  Strings parts;
  if (has_deadlock_in_model(run)) parts.emplace_back(run.stuck > 0 ? "deadlock" : "can deadlock");
  if (run.stuck > 0) parts.push_back(fmt::format("{} stuck", percentage(run.stuck, run.iterations)));
  if (const std::uint64_t count = bad_dereferences(run); count > 0)
    parts.push_back(fmt::format("{} bad pointer", percentage(count, run.iterations)));
  if (shows_verdict(run)) parts.push_back(fails_only_on_arm(run) ? "can fail on ARM" : verdict_words(*run.verdict));
  return parts;
}

}  // namespace

bool fails_only_on_arm(const RunRecord& run) {
  const Prediction* arm = prediction_of(run.predictions, "armv8");
  return run.verdict == Verdict::hidden_by_cpu && arm && arm->allowed == true;
}

std::string machine_words(const MachineRecord& machine, bool in_brief) {
  // "c++ (Debian 12.2.0-14) 12.2.0" keeps the packager's part in the record only, so that the line fits a slide.
  std::string compiler = machine.compiler;
  if (const std::size_t open = compiler.find(" ("), close = compiler.find(')');
      open < close && close != std::string::npos)
    compiler.erase(open, close + 1 - open);
  Strings parts{machine.cpu, machine.arch, machine.kernel, compiler};
  if (in_brief) parts = {fmt::format("{} ({})", machine.cpu, family_of(machine.arch)), compiler};
  std::erase(parts, "");
  if (const Strings cautions = cautions_of(machine); !cautions.empty() && !machine.emulated)
    return fmt::format("{}. {}", join(parts, ", "), join(cautions, " "));
  if (!machine.emulated) return join(parts, ", ");
  return fmt::format("EMULATED by {}, no evidence about real hardware: {}",
                     machine.emulator.empty() ? "software" : machine.emulator, join(parts, ", "));
}

std::string forbidden_words(std::string_view name, std::string_view outcome) {
  return name.empty() ? state_words(outcome) : fmt::format("that {} ({})", name, state_words(outcome));
}

std::string where_words(const RunRecord& run) {
  Strings cpus;
  for (std::size_t i = 0; i < run.cpus.size() / std::max(1, run.copies); ++i)
    cpus.push_back(std::to_string(run.cpus[i]));
  std::string words =
      run.pinned ? fmt::format("{} {}", cpus.size() == 1 ? "CPU" : "CPUs", join_in_words(cpus)) : "unpinned";
  if (run.placement != "cores" && run.placement != "cpus" && run.placement != run.core_kind)
    words += fmt::format(" ({}{})", run.pinned ? "" : "asked for ", run.placement);
  if (!run.core_kind.empty()) words += fmt::format(", {} cores", run.core_kind);
  if (run.copies > 1) words += fmt::format(", {} copies", run.copies);
  return run.time_sliced ? words + ", time-sliced" : words;
}

std::string count_words(const RunRecord& run) {
  const std::string words =
      fmt::format("{} of {}", with_commas(run.forbidden), abbreviated(static_cast<double>(run.iterations)));
  return run.forbidden > 0 ? fmt::format("{} ({})", words, percentage(run.forbidden, run.iterations)) : words;
}

std::string verdict_label(const RunRecord& run) {
  Strings parts = label_parts(run);
  if (run.undefined) parts.push_back(run.race_on.empty() ? "undefined" : "data race on " + run.race_on);
  return join(parts, ", ");
}

std::string plain_cell_words(const RunRecord& run) {
  Strings parts = label_parts(run);
  std::erase(parts, verdict_words(Verdict::seen));
  parts.insert(parts.begin(), run.forbidden == 0 ? "0"
                                                 : fmt::format("{} ({})", with_commas(run.forbidden),
                                                               percentage(run.forbidden, run.iterations)));
  return join(parts, ", ") + (run.undefined ? " *" : "");
}

Strings cell_parts(const RunRecord& run) {
  if (can_deadlock(run)) return {verdict_label(run), count_words(run)};
  return {count_words(run), verdict_label(run)};
}

std::string rate_words(const RunRecord& run) {
  return run.forbidden > 0 && run.seconds > 0 ? abbreviated(static_cast<double>(run.forbidden) / run.seconds) + "/s"
                                              : "";
}

std::string prediction_words(const Prediction& prediction) {
  std::string words = "unknown";
  if (prediction.allowed) words = *prediction.allowed ? "yes" : "no";
  if (prediction.undefined) words = "undefined";
  return prediction.deadlock ? words + ", deadlock" : words;
}

Strings legend(const Results& results) {
  constexpr std::array<const char*, 6> meanings{
      "the forbidden outcome happened",
      "the language (for assembly, the architecture) rules it out",
      "this processor rules it out, but the language does not",
      "this processor allows it and the threads ran at the same time, but it did not turn up",
      "the threads hardly ran at the same time, or were emulated, or the model met a bound or a limit",
      "a state outside the model: a fault in the processor, the compiler or fenceline"};
  const auto some_run = [&](auto test) { return std::ranges::any_of(results.runs, test); };
  Strings lines;
  for (std::size_t i = 0; i < meanings.size(); ++i) {
    const auto verdict = static_cast<Verdict>(i);
    if (some_run([&](const RunRecord& run) {
          return run.verdict == verdict && shows_verdict(run) && !fails_only_on_arm(run);
        }))
      lines.push_back(fmt::format("{}: {}", verdict_words(verdict), meanings[i]));
  }
  if (some_run(fails_only_on_arm))
    lines.emplace_back("can fail on ARM: this processor rules it out, but ARM's model does not");
  if (some_run([](const RunRecord& run) { return run.undefined && !run.race_on.empty(); }))
    lines.emplace_back("data race: nothing orders two threads' accesses to a plain variable, so nothing is promised");
  if (some_run([](const RunRecord& run) { return run.undefined && run.race_on.empty(); }))
    lines.emplace_back("undefined: the program has a data race or can follow a bad pointer, so nothing is promised");
  if (some_run([](const RunRecord& run) { return bad_dereferences(run) > 0; }))
    lines.emplace_back("bad pointer: a thread followed a null or wild pointer, and went no further");
  if (some_run(has_deadlock_in_model))
    lines.emplace_back("deadlock: a model finds a way for a thread never to finish, so the variant is not safe");
  if (some_run([](const RunRecord& run) { return run.stuck > 0; }))
    lines.emplace_back("stuck: no thread could move on, in a deadlock or an endless loop");
  if (some_run([](const RunRecord& run) { return run.shared_cost_ns.has_value(); }))
    lines.push_back(fmt::format("ns shared: {}", shared_price_key));
  if (some_run([](const RunRecord& run) { return run.cost_ns.has_value(); }))
    lines.push_back(fmt::format("ns alone: {}", lone_price_key));
  return lines;
}

bool Grid::can_deadlock() const {
  return std::ranges::any_of(runs, [](const RunRecord* run) { return record::can_deadlock(*run); });
}

const SavedRun* Grid::at(const std::string& order, const std::string& fence) const {
  const auto* found =
      find_first(runs, [&](const RunRecord* run) { return run->order == order && run->fence == fence; });
  return found ? *found : nullptr;
}

std::string Grid::column_title(const std::string& fence) const {
  const auto* first = find_first(runs, [&](const RunRecord* run) { return run->fence == fence; });
  return counted_fences(**first);
}

std::string Grid::note() const {
  const auto has_none = [](const RunRecord* run) { return run->fences == 0; };
  if (fences.size() < 2 || !std::ranges::all_of(runs, has_none)) return "";
  return fmt::format("{} has no fence to make weaker or stronger, so each column ran the same code.", runs[0]->test);
}

std::vector<Grid> grids_of(const Results& results) {
  std::vector<Grid> grids;
  std::size_t first_of_test = 0;
  for (const SavedRun& run : results.runs) {
    if (!grids.empty() && grids.back().runs[0]->test != run.test) first_of_test = grids.size();
    auto grid = std::find_if(
        grids.begin() + static_cast<std::ptrdiff_t>(first_of_test), grids.end(),
        [&](const Grid& g) { return g.runs[0]->placement == run.placement && !g.at(run.order, run.fence); });
    if (grid == grids.end()) grid = grids.emplace(grids.end());
    grid->runs.push_back(&run);
    add_once(grid->orders, run.order);
    add_once(grid->fences, run.fence);
  }
  return grids;
}

std::string zero_evidence(const Grid& grid) {
  RunRecord zeros;
  int counted_cells = 0;
  int whole_cells = 0;
  for (const RunRecord* run : grid.runs) {
    if (run->forbidden > 0) continue;
    zeros.iterations += run->iterations;
    zeros.overlapped += run->overlapped;
    zeros.time_sliced = run->time_sliced;
    counted_cells += run->allowed_outcomes.has_value();
    whole_cells += run->allowed_outcomes && run->allowed_outcomes == run->reached_outcomes;
    if (!run->twin || run->twin->forbidden == 0) continue;
    const Twin before = zeros.twin.value_or(Twin{});
    zeros.twin = {"", "", before.iterations + run->twin->iterations, before.forbidden + run->twin->forbidden,
                  before.faced + run->twin->faced};
  }
  if (zeros.iterations == 0) return "";
  std::string words = "Behind the zeros: " + evidence_words(zeros);
  if (counted_cells > 0)
    words += fmt::format(" {} of these {} saw every outcome that {} allows.", whole_cells,
                         counted(counted_cells, "cell"), model_title(grid.runs[0]->model));
  return words;
}

}  // namespace fenceline::report
