#include "record/verdict.hpp"

#include "base/support/lookup.hpp"

namespace fenceline::record {
namespace {

bool expects(const Expectation& expectation, const Outcome& outcome) {
  switch (outcome.kind) {
    case Outcome::Kind::stuck: return expectation.prediction.deadlock;
    case Outcome::Kind::filtered: return expectation.may_be_filtered;
    case Outcome::Kind::null_dereference:
    case Outcome::Kind::wild_dereference: return !expectation.fault.empty();
    case Outcome::Kind::final_state: break;
  }
  return expectation.states.contains(outcome.state);
}

Strings states_outside(const RunRecord& run, const Expectation& expectation) {
  Strings outside;
  for (const Outcome& outcome : run.outcomes)
    if (!expects(expectation, outcome)) outside.push_back(outcome.state);
  return outside;
}

void count_reached(RunRecord& run, const Expectation& processor) {
  std::set<std::string> missing = processor.states;
  for (const Outcome& outcome : run.outcomes) missing.erase(outcome.state);
  run.allowed_outcomes = processor.states.size();
  run.reached_outcomes = processor.states.size() - missing.size();
  run.missing_outcomes.assign(missing.begin(), missing.end());
  run.missing_outcomes.resize(std::min(missing.size(), most_missing_outcomes));
}

using Ground = Judgement::Ground;

Ground ground_of_zero(const RunRecord& run, const Prediction& promise, const Prediction& processor, bool emulated) {
  if (promise.allowed == false && !promise.undefined)
    return can_deadlock(run) ? Ground::promised_but_stuck : Ground::promised;
  const bool language_is_open = promise.allowed == true || promise.undefined;
  if (!processor.allowed || (!*processor.allowed && !language_is_open)) return Ground::model_in_doubt;
  if (!*processor.allowed) return processor.deadlock || run.stuck > 0 ? Ground::hidden_but_stuck : Ground::hidden;
  if (emulated) return Ground::emulated;
  if (run.time_sliced) return Ground::time_sliced;
  return threads_overlapped(run) && !is_starved(run) ? Ground::missed : Ground::no_overlap;
}

Verdict verdict_on(Ground ground) {
  switch (ground) {
    case Ground::outside_model: return Verdict::model_violated;
    case Ground::happened: return Verdict::seen;
    case Ground::promised: return Verdict::guaranteed;
    case Ground::hidden: return Verdict::hidden_by_cpu;
    case Ground::missed: return Verdict::not_seen;
    default: return Verdict::inconclusive;
  }
}

Judgement::Layer layer_of(const MachineRecord& machine) {
  if (machine.is_browser()) return Judgement::Layer::browser;
  return machine.emulated ? Judgement::Layer::emulator : Judgement::Layer::compiler;
}

}  // namespace

bool threads_overlapped(const RunRecord& run) {
  return run.overlapped > 0 && run.overlapped > (run.iterations - 1) / rarest_useful_overlap;
}

bool is_starved(const RunRecord& run) {
  // An idle machine runs tens of thousands of iterations in this time.
  constexpr double long_enough_seconds = 0.01;
  return !run.time_sliced && run.seconds >= long_enough_seconds && run.overlapped < fewest_telling_iterations &&
         run.stuck == 0 && run.iterations < fewest_telling_iterations * rarest_useful_overlap;
}

bool is_exact(const Prediction& prediction) {
  return prediction.limit.empty() && prediction.bound.empty() && !prediction.undefined;
}

Judgement judge(RunRecord& run, const Expectation& promise, const Expectation& processor,
                const MachineRecord& machine) {
  run.undefined = promise.prediction.undefined;
  run.promise = promise.prediction.model;
  const Prediction* sc = prediction_of(run.predictions, "sc");
  Judgement judgement{.promise = promise.prediction.model,
                      .processor = processor.prediction.model,
                      .in_doubt = processor.prediction.allowed ? promise.prediction : processor.prediction,
                      .layer = layer_of(machine),
                      .forbidden = run.forbidden,
                      .stuck = run.stuck,
                      .bad_dereferences = bad_dereferences(run),
                      .needs_no_reordering = sc && sc->allowed == true,
                      .model_deadlocks = has_deadlock_in_model(run),
                      .undefined = run.undefined,
                      .fault = promise.fault};
  if (!run.undefined)
    (is_exact(promise.prediction) ? judgement.impossible : judgement.not_found) = states_outside(run, promise);
  if (is_exact(processor.prediction)) {
    judgement.beyond_processor = states_outside(run, processor);
    count_reached(run, processor);
  }
  for (Outcome& outcome : run.outcomes) outcome.impossible = has(judgement.impossible, outcome.state);

  if (!judgement.impossible.empty()) {
    judgement.ground = Ground::outside_model;
  } else if (run.forbidden > 0) {
    judgement.ground = Ground::happened;
  } else if (judgement.bad_dereferences > 0 || !processor.fault.empty()) {
    judgement.ground = Ground::follows_bad_pointer;
  } else {
    judgement.ground = ground_of_zero(run, promise.prediction, processor.prediction, machine.emulated);
  }
  run.verdict = verdict_on(judgement.ground);
  return judgement;
}

std::optional<Judgement> withdraw_false_proof(RunRecord& run) {
  const bool claims_proof = run.verdict == Verdict::guaranteed || run.verdict == Verdict::hidden_by_cpu;
  const Prediction* basis =
      run.verdict == Verdict::guaranteed ? promise_of(run) : prediction_of(run.predictions, run.model);
  for (Prediction& prediction : run.predictions) {
    if (prediction.bound.empty() || prediction.allowed != false) continue;
    prediction.allowed.reset();
    prediction.bound = "a bound on loops";
  }
  if (!claims_proof || !basis || (basis->allowed && !basis->deadlock && run.stuck == 0)) return std::nullopt;
  run.verdict = Verdict::inconclusive;
  return Judgement{.ground = basis->allowed ? Ground::withdrawn_for_deadlock : Ground::model_in_doubt,
                   .in_doubt = *basis,
                   .stuck = run.stuck,
                   .model_deadlocks = has_deadlock_in_model(run)};
}

bool has_deadlock_in_model(const RunRecord& run) { return std::ranges::any_of(run.predictions, &Prediction::deadlock); }

const Prediction* open_question(const RunRecord& run) {
  const Prediction* open = nullptr;
  for (const Prediction& prediction : run.predictions)
    if (!prediction.allowed && (prediction.model == run.model || &prediction == promise_of(run)) && !open)
      open = &prediction;
  return run.verdict == Verdict::inconclusive ? open : nullptr;
}

int exit_status(const Results& results, bool had_bad_input) {
  if (results.interrupted) return 130;
  if (std::ranges::any_of(results.runs, [](const RunRecord& run) { return run.verdict == Verdict::model_violated; }))
    return 1;
  return had_bad_input ? 2 : 0;
}

}  // namespace fenceline::record
