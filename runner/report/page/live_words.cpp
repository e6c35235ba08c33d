#include "report/page/live_words.hpp"

#include <fmt/format.h>

#include "base/support/lookup.hpp"
#include "base/support/numbers.hpp"
#include "record/source_lines.hpp"
#include "record/verdict.hpp"
#include "report/phrases/comparison_wording.hpp"
#include "report/story/step_words.hpp"

namespace fenceline::report {

namespace {

std::string ending_words(const Play& play, std::string_view model) {
  if (!play.options.empty()) return "";
  if (play.outcome && play.outcome->forbidden) return fmt::format("You did it: {}.", outcome_words(*play.outcome));
  const std::string ending =
      play.outcome ? fmt::format("This time, {}.", outcome_words(*play.outcome)) : "No thread can move.";
  if (play.can_reach_forbidden == false)
    return fmt::format("{} {}, no order of steps reaches the forbidden outcome.", ending,
                       capitalised(model_scope(model)));
  return ending + (play.can_reach_forbidden ? " Another order does reach the forbidden outcome." : "");
}

}  // namespace

std::string outcome_words(const Outcome& outcome) {
  if (!outcome.name.empty()) return outcome.name;
  return state_words(outcome.state);
}

std::string outlook_words(const Prediction& prediction) {
  if (prediction.allowed == true) return prediction.model == "armv8-rcpc" ? "can fail on newer cores" : "can fail";
  if (prediction.deadlock) return "can deadlock";
  if (prediction.undefined) return "undefined";
  return prediction.allowed ? "cannot fail" : "unknown";
}

std::string others_counts_words(const std::vector<const RunRecord*>& runs, std::string_view kind_of_machine) {
  const Spread spread = spread_of(runs);
  if (spread.ran == 0) return "";
  const std::string machines = counted(spread.ran, kind_of_machine);
  if (spread.failed == 0) return fmt::format("never on {}", machines);
  return fmt::format("seen on {} of {}, median {}", spread.failed, machines,
                     percentage(spread.median_forbidden, spread.median_iterations));
}

std::string live_meaning(const MeasuredRun& run) {
  if (run.forbidden == 0 && is_starved(run)) return evidence_words(run);
  return meaning_of(run.judgement.value());
}

Explanation tell_play(const Play& play, std::string_view model) {
  Explanation explanation{.model = std::string(model), .conclusion = ending_words(play, model)};
  tell_steps({.machine = play.machine, .steps = play.steps}, explanation);
  return explanation;
}

Strings start_words(const Play& play) {
  Explanation explanation;
  tell_steps({.steps = {Step{.stores = play.start}}}, explanation);
  return explanation.steps[0].stores;
}

std::string option_words(const Step& option) {
  const Action& action = option.action;
  if (action.kind == Action::Kind::arrive) return fmt::format("drain {}={}", action.object.name, action.written);
  return "run " + brief_code(option.place.source);
}

}  // namespace fenceline::report
