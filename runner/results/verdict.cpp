#include "results/verdict.hpp"

#include <fmt/format.h>

#include <tuple>

#include "support/lookup.hpp"
#include "support/numbers.hpp"

namespace fenceline {
namespace {

std::string_view suspects(const MachineRecord& machine) {
  if (machine.is_browser()) return "browser, the processor or fenceline";
  return machine.emulated ? "emulator, the compiler or fenceline" : "processor, the compiler or fenceline";
}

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

std::string quoted_few(Strings states) {
  if (states.size() > 3) {
    states[3] = fmt::format("{} more", states.size() - 3);
    states.resize(4);
  }
  for (std::size_t i = 0; i < std::min<std::size_t>(states.size(), 3); ++i)
    states[i] = fmt::format("\"{}\"", states[i]);
  return join_in_words(states);
}

std::string why_inconclusive(const RunRecord& run, bool emulated) {
  if (emulated) return "the run was emulated";
  if (run.time_sliced) return "the threads took turns on a CPU";
  return run.overlapped == 0 || run.overlapped < run.iterations / rarest_useful_overlap
             ? "the threads hardly overlapped"
             : "";
}

std::string doubtful_zero_words(const Prediction& open) {
  return fmt::format("It never happened, and the model {} found {}.", open.model, doubt_words(open));
}

std::pair<Verdict, std::string> verdict_on_zero(const RunRecord& run, const Prediction& promise,
                                                const Prediction& processor, bool emulated) {
  const bool is_promised = promise.allowed == false && !promise.undefined;
  if (is_promised) {
    const std::string promiser = promise.model == processor.model ? fmt::format("the architecture ({})", promise.model)
                                                                  : language_words(promise.model);
    if (!can_deadlock(run))
      return {Verdict::guaranteed, fmt::format("It never happened, and {} rules it out.", promiser)};
    return {Verdict::inconclusive,
            fmt::format("So it is not safe, although {} rules out the forbidden outcome.", promiser)};
  }
  const bool language_is_open = promise.allowed == true || promise.undefined;
  if (!processor.allowed || (!*processor.allowed && !language_is_open)) {
    return {Verdict::inconclusive, doubtful_zero_words(processor.allowed ? promise : processor)};
  }
  if (!*processor.allowed && (processor.deadlock || run.stuck > 0))
    return {Verdict::inconclusive,
            fmt::format("So it is not safe, although this processor ({}) rules out the forbidden outcome.",
                        processor.model)};
  if (!*processor.allowed)
    return {Verdict::hidden_by_cpu,
            fmt::format("It never happened, because this processor ({}) rules it out. {} does not, so it can "
                        "break on another processor or with another compiler.",
                        processor.model, capitalised(language_words(promise.model)))};
  if (const std::string reason = why_inconclusive(run, emulated); !reason.empty())
    return {Verdict::inconclusive,
            fmt::format("It never happened, but this processor allows it and {}: the zero proves nothing.", reason)};
  return {Verdict::not_seen,
          "We did not manage to see it, though this processor allows it and the threads did overlap."};
}

std::string deadlock_words(const RunRecord& run) {
  if (run.stuck > 0)
    return fmt::format("{} got stuck, with no thread able to move on. ", counted(run.stuck, "execution"));
  return has_deadlock_in_model(run) ? "It can deadlock, though it did not here. " : "";
}

Strings remarks(const RunRecord& run, const Expectation& promise, const Expectation& processor) {
  Strings notes;
  if (!promise.fault.empty()) {
    notes.push_back(fmt::format("Under {}, {}.", promise.prediction.model, promise.fault));
  } else if (run.undefined) {
    notes.push_back(
        fmt::format("The program has a data race or other undefined behaviour, so {} promises nothing about it.",
                    language_words(promise.prediction.model)));
  }
  if (run.verdict == Verdict::model_violated) return notes;
  if (const Strings unknown = states_outside(run, promise); !unknown.empty() && !run.undefined) {
    notes.push_back(fmt::format("The model's search was cut short and did not find {}.", quoted_few(unknown)));
  } else if (const Strings beyond = states_outside(run, processor); !beyond.empty() && is_exact(processor.prediction)) {
    notes.push_back(fmt::format(
        "The processor alone cannot give {}: the compiler moved or removed an access, as it may.", quoted_few(beyond)));
  }
  return notes;
}

}  // namespace

bool is_exact(const Prediction& prediction) {
  return prediction.limit.empty() && prediction.bound.empty() && !prediction.undefined;
}

void judge(RunRecord& run, const Expectation& promise, const Expectation& processor, const MachineRecord& machine) {
  run.undefined = promise.prediction.undefined;
  const Strings impossible = is_exact(promise.prediction) ? states_outside(run, promise) : Strings{};
  for (Outcome& outcome : run.outcomes) outcome.impossible = has(impossible, outcome.state);
  if (!impossible.empty()) {
    run.verdict = Verdict::model_violated;
    run.meaning = fmt::format("The machine showed {}, which {} rules out: a fault in the {}.", quoted_few(impossible),
                              promise.prediction.model, suspects(machine));
  } else if (run.forbidden > 0) {
    run.verdict = Verdict::seen;
    run.meaning = fmt::format("The forbidden outcome happened {}.", counted(run.forbidden, "time"));
    if (const Prediction* sc = prediction_of(run.predictions, "sc"); sc && sc->allowed == true)
      run.meaning += " It needs no reordering.";
  } else if (bad_dereferences(run) > 0 || !processor.fault.empty()) {
    run.verdict = Verdict::inconclusive;
    run.meaning = "The forbidden outcome never happened, but the program is not safe.";
  } else {
    std::tie(run.verdict, run.meaning) =
        verdict_on_zero(run, promise.prediction, processor.prediction, machine.emulated);
  }
  run.meaning.insert(0, deadlock_words(run));
  if (const std::uint64_t count = bad_dereferences(run); count > 0)
    run.meaning.insert(0, fmt::format("{} followed a null or wild pointer. ", counted(count, "execution")));
  for (const std::string& note : remarks(run, promise, processor)) run.meaning += " " + note;
}

RunRecord without_false_proofs(RunRecord run) {
  const bool claims_proof = run.verdict == Verdict::guaranteed || run.verdict == Verdict::hidden_by_cpu;
  // The last prediction is the promise.
  const Prediction* basis = prediction_of(run.predictions, run.model);
  if (run.verdict == Verdict::guaranteed && !run.predictions.empty()) basis = &run.predictions.back();
  for (Prediction& prediction : run.predictions) {
    if (prediction.bound.empty() || prediction.allowed != false) continue;
    prediction.allowed.reset();
    prediction.bound = "a bound on loops";
  }
  if (!claims_proof || !basis || (basis->allowed && !basis->deadlock && run.stuck == 0)) return run;
  run.verdict = Verdict::inconclusive;
  run.meaning = deadlock_words(run) + (basis->allowed ? "So it is not safe." : doubtful_zero_words(*basis));
  return run;
}

bool has_deadlock_in_model(const RunRecord& run) { return std::ranges::any_of(run.predictions, &Prediction::deadlock); }

const Prediction* open_question(const RunRecord& run) {
  const Prediction* open = nullptr;
  for (const Prediction& prediction : run.predictions)
    if (!prediction.allowed && (prediction.model == run.model || &prediction == &run.predictions.back()) && !open)
      open = &prediction;
  return run.verdict == Verdict::inconclusive ? open : nullptr;
}

std::string doubt_words(const Prediction& prediction) {
  if (!prediction.bound.empty()) return fmt::format("no failure within {}; not a proof", prediction.bound);
  return fmt::format("no failure before the search stopped at {}; not a proof", prediction.limit);
}

std::string verdict_words(Verdict verdict) {
  constexpr std::array<const char*, 6> words{"seen",     "guaranteed",   "hidden by CPU",
                                             "not seen", "inconclusive", "MODEL VIOLATED"};
  return words.at(static_cast<std::size_t>(verdict));
}

std::string evidence_words(const RunRecord& run) {
  std::string words = run.time_sliced ? "The threads took turns on a CPU, so they never all ran at once."
                                      : fmt::format("The threads overlapped in {} of the iterations.",
                                                    percentage(run.overlapped, run.iterations));
  if (!run.twin) return words;
  const Twin& twin = *run.twin;
  const std::string name = variant_words(twin.order, twin.fence);
  if (twin.forbidden == 0)
    return words + fmt::format(" Its unfenced twin ({}) did not fail either, in {}.", name,
                               counted(twin.iterations, "iteration"));
  return words + fmt::format(" {} ran under settings in which the unfenced twin ({}) failed {} of the time.",
                             with_commas(twin.faced), name, percentage(twin.forbidden, twin.iterations));
}

int exit_status(const Results& results, bool had_bad_input) {
  if (results.interrupted) return 130;
  if (std::ranges::any_of(results.runs, [](const RunRecord& run) { return run.verdict == Verdict::model_violated; }))
    return 1;
  return had_bad_input ? 2 : 0;
}

}  // namespace fenceline
