#include "simulator/driver/driver.hpp"

#include <fnmatch.h>

#include "base/machine/scheduler.hpp"
#include "base/support/lookup.hpp"

namespace fenceline::simulator {

namespace {

using record::Cause;

// Tracing is slow, and a failure must not be lost for that.
constexpr double slowness_of_replay = 10;

Request replay_of(Request request, std::uint64_t seed) {
  request.seeds = {seed};
  request.first = 0;
  request.executions = 1;
  request.drop_proof();
  request.seconds_for_one *= slowness_of_replay;
  return request;
}

std::optional<record::ProgramProof> gap_known_beforehand(const Simulation& simulation) {
  if (!simulation.request.excused.empty()) return record::ProgramProof{record::ProofGap::allowed_race};
  if (!simulation.request.sees_all_code) return record::ProgramProof{record::ProofGap::unseen_code};
  return simulation.program.proof_gap;
}

Answer search_and_replay(const Simulation& simulation, int processes) {
  Request search = simulation.request;
  search.explains = false;
  const auto gap = search.tries_proof() ? gap_known_beforehand(simulation) : std::nullopt;
  if (gap) search.drop_proof();
  Answer found = ask(simulation.program, search, processes, simulation.progress);
  if (gap) found.report.proof = *gap;
  if (record::ProofGap& left = found.report.proof.gap; left == record::ProofGap::out_of_time && search.proof_runs > 0)
    left = record::ProofGap::out_of_runs;
  if (!found.report.failure) return found;
  // Other processes went past the failure, and how far is a matter of chance.
  search.executions = found.report.number - search.first + 1;
  search.drop_proof();
  const bool is_from_proof = is_proof_seed(found.report.seed);
  if (found.report.executions != search.executions && !found.report.outputs.empty() && !is_from_proof)
    found.report.outputs = ask(simulation.program, search, processes).report.outputs;
  found.report.executions = search.executions + (is_from_proof ? found.report.proof.executions : 0);
  if (!simulation.request.explains && simulation.allowed_races.empty()) return found;

  Request replay = replay_of(simulation.request, found.report.seed);
  replay.explains = true;
  Answer again = ask(simulation.program, replay, 1);
  // The processes may have got in each other's way, as by writing one file.
  if (!again.report.failure && processes > 1) return search_and_replay(simulation, 1);
  if (!again.report.failure) again.report.stop = Cause::does_not_repeat;
  again.report.executions = found.report.executions;
  again.report.seconds = found.report.seconds;
  again.report.outputs = found.report.outputs;
  again.report.has_more_outputs = found.report.has_more_outputs;
  return again;
}

// A function may be named without its scopes, and a file without its folders.
bool is_named_by(const Racer& racer, const std::string& pattern) {
  return std::ranges::any_of(racer.names, [&](const std::string& name) {
    return name == pattern ||
           std::ranges::any_of(Strings{pattern, "*::" + pattern, "*/" + pattern},
                               [&](const std::string& glob) { return fnmatch(glob.c_str(), name.c_str(), 0) == 0; });
  });
}

// True if the report is of a race that the user allows, and that the next search will pass over.
bool excuse(Simulation& simulation, const Report& report) {
  if (report.failure != record::Failure::data_race || report.how_it_failed.cause != Cause::none) return false;
  for (record::AllowedRace& allowed : simulation.allowed_races)
    for (const Racer& racer : report.racers) {
      if (!is_named_by(racer, allowed.pattern) || has(simulation.request.excused, racer.context)) continue;
      simulation.request.excused.push_back(racer.context);
      allowed.races.push_back(report.how_it_failed);
      return true;
    }
  return false;
}

void load_first(Simulation& simulation, const std::string& library) {
  simulation.request.libraries.push_back(library);
  if (library.starts_with("libm.so") || library.starts_with("libc.so")) return;
  simulation.program.blind_spots.libraries.push_back(library);
  simulation.request.sees_all_code = false;
}

}  // namespace

Answer simulate(Simulation& simulation) {
  for (;;) {
    Answer answer = search_and_replay(simulation, threads_worth_starting());
    // A program that asks for ever new names would never be done.
    constexpr std::size_t most_libraries = 32;
    if (answer.report.stop == Cause::loads_library && simulation.request.libraries.size() < most_libraries) {
      load_first(simulation, answer.report.detail);
    } else if (!excuse(simulation, answer.report)) {
      return answer;
    }
  }
}

record::Finding tell_output(const Simulation& simulation, std::uint64_t seed) {
  Request request = replay_of(simulation.request, seed);
  request.explains_output = true;
  const Report report = ask(simulation.program, request, 1).report;
  record::Finding finding = report.finding();
  finding.claim = record::PrintedOutput{report.printed};
  return finding;
}

record::ProgramCheck check_of(const std::string& name, const Simulation& simulation, const Answer& given) {
  const Report& report = given.report;
  record::ProgramCheck check{
      .file = name,
      .failure = report.failure,
      .executions = report.executions,
      .seed = simulation.request.seed,
      .failing_seed = report.seed,
      .seconds = report.seconds,
      .stop = report.stop,
      .loops = report.loops,
      .blind_spots = simulation.program.blind_spots,
      .left_threads = report.left_threads,
      .discarded = report.failure ? 0 : report.discarded,
      .allowed_races = simulation.allowed_races,
      .outputs = report.outputs,
      .has_more_outputs = report.has_more_outputs,
      .output = report.failure || report.stop == Cause::too_long ? report.printed + given.errors : "",
      .finding = report.finding(),
      .proof = report.failure || report.stop != Cause::none ? record::ProgramProof{} : report.proof,
      .buffering_race = report.failure ? std::nullopt : report.buffering_race};
  if (check.proof.is_complete()) {
    check.executions = check.proof.executions;
    check.discarded = 0;
    check.left_threads = check.proof.left_waiting;
  }
  if (check.discarded == check.executions) check.stop = Cause::assumption_fails;
  if (check.failure && !check.blind_spots.unseen.empty()) {
    check.stop = Cause::unseen_synchronisation;
    check.failure.reset();
  }
  return check;
}

}  // namespace fenceline::simulator
