#include "results/verdict.hpp"

#include <fmt/core.h>

#include <tuple>

#include "support/lookup.hpp"
#include "support/numbers.hpp"

namespace fenceline {
namespace {

// Below one iteration in this many, the threads met too seldom for a zero to say anything.
constexpr std::uint64_t rarest_useful_overlap = 100;

bool is_exact(const Prediction& prediction) {
  return prediction.limit.empty() && prediction.bound.empty() && !prediction.undefined;
}

Strings states_outside(const RunRecord& run, const Expectation& expectation) {
  Strings outside;
  for (const Outcome& outcome : run.outcomes)
    if (!expectation.states.contains(outcome.state)) outside.push_back(outcome.state);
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

std::pair<Verdict, std::string> verdict_on_zero(const RunRecord& run, const Prediction& promise,
                                                const Prediction& processor, bool emulated) {
  const std::string promiser =
      promise.model == processor.model ? fmt::format("the architecture ({})", promise.model) : "C++";
  if (promise.allowed == false && !promise.undefined)
    return {Verdict::guaranteed, fmt::format("It never happened, and {} rules it out.", promiser)};
  const bool language_is_open = promise.allowed == true || promise.undefined;
  if (!processor.allowed || (!*processor.allowed && !language_is_open))
    return {Verdict::inconclusive,
            fmt::format("It never happened, but the model stopped at {}, so it may still be allowed.",
                        processor.allowed ? promise.limit : processor.limit)};
  if (!*processor.allowed)
    return {Verdict::hidden_by_cpu,
            fmt::format("It never happened, because this processor ({}) rules it out. C++ does not, so it can "
                        "break on another processor or with another compiler.",
                        processor.model)};
  if (const std::string reason = why_inconclusive(run, emulated); !reason.empty())
    return {Verdict::inconclusive,
            fmt::format("It never happened, but this processor allows it and {}: the zero proves nothing.", reason)};
  return {Verdict::not_seen,
          "We did not manage to see it, though this processor allows it and the threads did overlap."};
}

Strings remarks(const RunRecord& run, const Expectation& promise, const Expectation& processor) {
  Strings notes;
  const Prediction& promised = promise.prediction;
  if (run.stuck > 0)
    notes.push_back(fmt::format("{} got stuck, with no thread able to move on.", counted(run.stuck, "execution")));
  if (run.stuck == 0 && promised.deadlock) notes.emplace_back("It can deadlock, though it did not here.");
  if (run.undefined)
    notes.emplace_back("The program has a data race or other undefined behaviour, so C++ promises nothing about it.");
  if (!promised.bound.empty()) notes.push_back(fmt::format("The model used a bound: {}.", promised.bound));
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

void judge(RunRecord& run, const Expectation& promise, const Expectation& processor, bool emulated) {
  run.undefined = promise.prediction.undefined;
  const Strings impossible = is_exact(promise.prediction) ? states_outside(run, promise) : Strings{};
  for (Outcome& outcome : run.outcomes) outcome.impossible = has(impossible, outcome.state);
  if (!impossible.empty()) {
    run.verdict = Verdict::model_violated;
    run.meaning =
        fmt::format("The machine showed {}, which {} rules out: a fault in the {}, the compiler or fenceline.",
                    quoted_few(impossible), promise.prediction.model, emulated ? "emulator" : "processor");
  } else if (run.forbidden > 0) {
    run.verdict = Verdict::seen;
    run.meaning = fmt::format("The forbidden outcome happened {}.", counted(run.forbidden, "time"));
    if (const Prediction* sc = prediction_of(run.predictions, "sc"); sc && sc->allowed == true)
      run.meaning += " It needs no reordering.";
  } else {
    std::tie(run.verdict, run.meaning) = verdict_on_zero(run, promise.prediction, processor.prediction, emulated);
  }
  for (const std::string& note : remarks(run, promise, processor)) run.meaning += " " + note;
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
  if (any(results.runs, [](const RunRecord& run) { return run.verdict == Verdict::model_violated; })) return 1;
  return had_bad_input ? 2 : 0;
}

}  // namespace fenceline
