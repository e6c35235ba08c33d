#include "experiment/counts/engine_record.hpp"

#include <span>

#include "base/machine/identity.hpp"
#include "base/support/lookup.hpp"

namespace fenceline::experiment {

record::MachineRecord this_machine() {
  const Identity identity = identify_machine();
  return {.arch = identity.architecture,
          .cpu = identity.cpu,
          .emulated = !identity.emulator.empty(),
          .emulator = identity.emulator,
          .kernel = identity.kernel,
          .doubt = identity.doubt};
}

std::optional<record::BestSetting> best_setting_of(const std::vector<hardware::SettingRecord>& fruitful,
                                                   const Strings& cell_names,
                                                   const std::vector<hardware::PausePoint>& points) {
  using Start = record::BestSetting::Start;
  if (fruitful.empty()) return std::nullopt;
  const hardware::Setting& setting = fruitful[0].setting;
  record::BestSetting best{
      .burst = setting.burst, .spacing = setting.spacing, .together = setting.together, .scattered = setting.scattered};
  if (!setting.barrier_start) best.period_ns = setting.period;
  for (std::size_t cell = 0; cell < cell_names.size(); ++cell) {
    Start& start = best.starts.emplace_back(Start{.location = cell_names[cell], .thread = setting.owner(cell)});
    if (start.thread == hardware::flushed) start.kind = Start::Kind::flushed;
    if (start.thread == hardware::shared_by_all) start.kind = Start::Kind::shared;
    if (start.thread == hardware::split_evenly) start.kind = Start::Kind::split;
  }
  for (int thread = 0; thread < hardware::max_threads; ++thread) {
    const hardware::Pace& pace = setting.paces[thread];
    best.paces.push_back(
        {pace.offset, thread == setting.swept_thread ? setting.sweep : 0, pace.drag, pace.clog, pace.cold_clog});
  }
  std::array<int, hardware::max_threads> accesses{};
  for (int point = 0; point < count_of(points) && setting.is_paused; ++point) {
    const hardware::Delay delay = setting.delays[point];
    const int access = ++accesses.at(points[point].thread);
    if (delay != hardware::Delay{}) best.delays.push_back({points[point].thread, access, delay.ns, delay.holds});
  }
  return best;
}

void record_engine_result(record::RunRecord& run, const Placement& placement, const hardware::EngineResult& result,
                          const std::function<record::Outcome(const hardware::RawState&)>& outcome_of) {
  const hardware::RunFacts& facts = result.facts;
  run.placement = placement.name;
  run.copies = facts.copies;
  run.pinned = facts.pinned;
  run.time_sliced = facts.time_sliced;
  if (facts.pinned) run.core_kind = placement.core_kind;
  // Unbound threads ran wherever the scheduler put them, so no CPU is claimed.
  for (const Team& team : std::span(placement.teams).first(facts.copies))
    if (facts.pinned) run.cpus.insert(run.cpus.end(), team.begin(), team.end());
  run.iterations = facts.iterations;
  run.forbidden = facts.forbidden;
  run.stuck = facts.marked[hardware::stuck_mark];
  run.overlapped = facts.overlapped;
  run.paused = {facts.paused_iterations, facts.paused_forbidden};
  run.seconds += facts.seconds;

  std::map<std::string, std::size_t> position;
  for (const auto& [raw, tally] : result.histogram) {
    record::Outcome outcome = outcome_of(raw);
    outcome.forbidden = tally.forbidden;
    const auto [entry, is_new] = position.emplace(outcome.state, run.outcomes.size());
    outcome.only_with_pauses = true;
    if (is_new) run.outcomes.push_back(std::move(outcome));
    run.outcomes[entry->second].count += tally.count;
    run.outcomes[entry->second].only_with_pauses &= tally.paused == tally.count;
  }
  for (const auto& [mark, kind] : {std::pair{hardware::stuck_mark, record::Outcome::Kind::stuck},
                                   {hardware::null_mark, record::Outcome::Kind::null_dereference},
                                   {hardware::wild_mark, record::Outcome::Kind::wild_dereference}})
    if (facts.marked[mark] > 0) run.outcomes.push_back(record::outcome_of_kind(kind, facts.marked[mark]));
}

}  // namespace fenceline::experiment
