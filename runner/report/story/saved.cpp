#include "report/story/saved.hpp"

#include "report/phrases/meaning.hpp"
#include "report/story/narrator.hpp"

namespace fenceline::report {

SavedRun saved(const MeasuredRun& run) {
  return {run, run.judgement ? meaning_of(*run.judgement) : "",
          run.best_setting ? setting_words(*run.best_setting) : "",
          run.finding ? std::optional(narrate(*run.finding)) : std::nullopt};
}

Results saved(const Measurements& measured) {
  Results results;
  catch_up(results, measured);
  return results;
}

void catch_up(Results& results, const Measurements& measured) {
  if (results.runs.empty()) results = measured.so_far;
  results.machine.cautions = cautions_of(measured.so_far.machine);
  results.machine.doubt.clear();
  while (results.runs.size() < measured.so_far.runs.size() + measured.runs.size())
    results.runs.push_back(saved(measured.runs[results.runs.size() - measured.so_far.runs.size()]));
}

}  // namespace fenceline::report
