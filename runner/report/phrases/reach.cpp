#include "report/phrases/reach.hpp"

#include <fmt/format.h>

#include "base/support/numbers.hpp"
#include "report/phrases/test_words.hpp"

namespace fenceline::report {

namespace {

std::string pause_sentence(const RunRecord& run) {
  if (!run.paused || run.paused->iterations == 0) return "";
  const std::string lead = fmt::format("{} of the tries had pauses between the accesses",
                                       percentage(run.paused->iterations, run.iterations));
  if (came_only_with_pauses(run))
    return lead +
           ", and the forbidden outcome came only with pauses. A pause adds no outcome; it only widens a "
           "window that is always there.";
  if (run.paused->forbidden == 0) return lead + ".";
  return fmt::format("{}; they gave {} of the forbidden outcomes.", lead,
                     percentage(run.paused->forbidden, run.forbidden));
}

}  // namespace

bool came_only_with_pauses(const RunRecord& run) {
  return run.forbidden > 0 && run.paused && run.paused->forbidden == run.forbidden;
}

std::string reach_words(const RunRecord& run) {
  if (run.allowed_outcomes.value_or(0) == 0) return "";
  return fmt::format("saw {} of the {} that {} allows", with_commas(run.reached_outcomes.value_or(0)),
                     counted(*run.allowed_outcomes, "outcome"), model_title(run.model));
}

std::string reach_sentences(const RunRecord& run) {
  Strings sentences;
  if (const std::string reach = reach_words(run); !reach.empty()) {
    sentences.push_back(fmt::format("The run {}.", reach));
  } else if (!run.allowed_outcomes && !run.model.empty() && run.paused) {
    sentences.push_back(fmt::format("The outcomes that {} allows could not be counted.", model_title(run.model)));
  }
  sentences.push_back(pause_sentence(run));
  std::erase(sentences, "");
  return join(sentences, " ");
}

}  // namespace fenceline::report
