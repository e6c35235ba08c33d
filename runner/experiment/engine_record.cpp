#include "experiment/engine_record.hpp"

#include "machine/identity.hpp"
#include "support/lookup.hpp"

namespace fenceline {

MachineRecord this_machine() {
  const Identity identity = identify_machine();
  MachineRecord machine{.arch = identity.architecture,
                        .cpu = identity.cpu,
                        .emulated = !identity.emulator.empty(),
                        .emulator = identity.emulator,
                        .kernel = identity.kernel};
  if (!identity.doubt.empty())
    machine.cautions.push_back("It is unclear whether this is real hardware or an emulator: " + identity.doubt + ".");
  return machine;
}

void record_engine_result(RunRecord& run, const Placement& placement, const EngineResult& result,
                          const Strings& cell_names, const std::function<Outcome(const RawState&)>& outcome_of) {
  const RunFacts& facts = result.facts;
  run.placement = placement.name;
  run.copies = count_of(placement.teams);
  run.pinned = facts.pinned;
  run.time_sliced = facts.time_sliced;
  if (facts.pinned) run.core_kind = placement.core_kind;
  // Unbound threads ran wherever the scheduler put them, so no CPU is claimed.
  for (const Team& team : placement.teams)
    if (facts.pinned) run.cpus.insert(run.cpus.end(), team.begin(), team.end());
  run.iterations = facts.iterations;
  run.forbidden = facts.forbidden;
  run.stuck = facts.marked[stuck_mark];
  run.overlapped = facts.overlapped;
  run.seconds += facts.seconds;
  if (!result.fruitful.empty()) run.best_setting = describe(result.fruitful[0].setting, cell_names);

  std::map<std::string, std::size_t> position;
  for (const auto& [raw, tally] : result.histogram) {
    Outcome outcome = outcome_of(raw);
    outcome.forbidden = tally.forbidden;
    const auto [entry, is_new] = position.emplace(outcome.state, run.outcomes.size());
    if (is_new) run.outcomes.push_back(std::move(outcome));
    run.outcomes[entry->second].count += tally.count;
  }
  for (const auto& [mark, kind] : {std::pair{stuck_mark, Outcome::Kind::stuck},
                                   {null_mark, Outcome::Kind::null_dereference},
                                   {wild_mark, Outcome::Kind::wild_dereference}})
    if (facts.marked[mark] > 0) run.outcomes.push_back(outcome_of_kind(kind, facts.marked[mark]));
}

}  // namespace fenceline
