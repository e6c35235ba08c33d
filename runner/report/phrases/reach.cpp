#include "report/phrases/reach.hpp"

#include <fmt/format.h>

#include "base/support/numbers.hpp"

namespace fenceline::report {

namespace {

std::string_view processor_words(std::string_view model) {
  if (model == "tso") return "x86";
  if (model.starts_with("armv8")) return "ARM";
  return model == "rvwmo" ? "RISC-V" : model;
}

std::string pause_sentence(const RunRecord& run) {
  if (!run.paused || run.paused->iterations == 0) return "";
  const std::string lead = fmt::format("{} of the iterations had pauses between the accesses",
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

std::string reach_words(const std::vector<const RunRecord*>& runs) {
  std::uint64_t reached = 0;
  std::uint64_t allowed = 0;
  for (const RunRecord* run : runs) {
    reached += run->reached_outcomes.value_or(0);
    allowed += run->allowed_outcomes.value_or(0);
  }
  if (allowed == 0) return "";
  return fmt::format("saw {} of the {} that {} allows{}", with_commas(reached), counted(allowed, "outcome"),
                     processor_words(runs[0]->model),
                     runs.size() > 1 ? fmt::format(", summed over {} cells", runs.size()) : "");
}

std::string reach_sentences(const RunRecord& run) {
  Strings sentences;
  if (const std::string reach = reach_words({&run}); !reach.empty()) {
    sentences.push_back(fmt::format("The run {}.", reach));
  } else if (!run.allowed_outcomes && !run.model.empty() && run.paused) {
    sentences.push_back(fmt::format("The outcomes that {} allows could not be counted.", processor_words(run.model)));
  }
  sentences.push_back(pause_sentence(run));
  std::erase(sentences, "");
  return join(sentences, " ");
}

}  // namespace fenceline::report
