#include "app/web/live/view.hpp"

#include "base/support/lookup.hpp"
#include "experiment/live/shown_code.hpp"
#include "record/file/json_fields.hpp"
#include "record/verdict.hpp"
#include "report/page/live_words.hpp"
#include "report/phrases/reach.hpp"
#include "report/phrases/wording.hpp"
#include "report/story/narrator.hpp"

namespace fenceline::app {

namespace {

using record::Json;

// More bars than this would not fit a projector.
constexpr std::size_t most_bars = 8;

Strings others_counts(const experiment::Job& job, const record::RunRecord& own, std::string_view architecture,
                      const OthersResults& others) {
  std::vector<const record::RunRecord*> published;
  std::vector<const record::RunRecord*> devices;
  for (const record::Results& results : others)
    for (const record::RunRecord& run : results.runs)
      if (results.machine.arch == architecture && is_same_test(job, own, run))
        (results.machine.is_browser() ? devices : published).push_back(&run);
  Strings words{report::others_counts_words(published, "published machine"),
                report::others_counts_words(devices, "device")};
  std::erase(words, "");
  return words;
}

Json explanation_value(record::Explanation explanation) {
  for (record::ExplanationStep& step : explanation.steps) step.source = record::brief_code(step.source);
  return record::to_json_value(explanation);
}

}  // namespace

Json code_value(const experiment::Job& job, const Strings& listings) {
  Json threads = Json::array();
  for (const std::vector<experiment::ShownLine>& shown : shown_lines(job, listings)) {
    Json& lines = threads.emplace_back(Json::array());
    for (const auto& [row, instructions] : shown)
      lines.push_back({{"number", row.code.number},
                       {"text", record::brief_code(row.code.text)},
                       {"isFence", row.is_fence},
                       {"hasOrder", row.has_order},
                       {"hasGapBefore", row.has_gap_before},
                       {"instructions", record::to_json_value(instructions)}});
  }
  return threads;
}

Json counts_value(const record::MeasuredRun& run) {
  std::vector<record::Outcome> outcomes = run.outcomes;
  if (outcomes.size() > most_bars) {
    std::ranges::sort(outcomes, std::greater(),
                      [](const record::Outcome& one) { return std::pair(one.forbidden, one.count); });
    outcomes.resize(most_bars);
  }
  std::ranges::sort(outcomes, {}, [](const record::Outcome& one) { return std::pair(!one.forbidden, one.state); });
  Json bars = Json::array();
  for (const record::Outcome& outcome : outcomes)
    bars.push_back({{"words", report::outcome_words(outcome)},
                    {"state", outcome.state},
                    {"count", outcome.count},
                    {"forbidden", outcome.forbidden}});
  const bool is_evidence = run.forbidden > 0 || !record::is_starved(run);
  return {{"iterations", run.iterations},
          {"forbidden", run.forbidden},
          {"seconds", run.seconds},
          {"isEvidence", is_evidence},
          {"outcomes", bars},
          {"verdict", report::verdict_label(run)},
          {"isSafe", run.verdict == record::Verdict::guaranteed},
          {"meaning", report::live_meaning(run)},
          {"reach", report::reach_words(run)},
          {"cost", report::price_words(run)},
          {"costMeaning", report::price_sentences(run)}};
}

Json processors_value(const experiment::Job& job, const experiment::LiveRun& live, const OthersResults& others) {
  Json processors = Json::array();
  for (const std::string& architecture : experiment::shown_architectures()) {
    const record::Prediction* prediction = live.prediction_for(architecture);
    processors.push_back({{"outlook", prediction ? report::outlook_words(*prediction) : ""},
                          {"canFail", prediction && (prediction->allowed == true || prediction->deadlock)},
                          {"others", others_counts(job, live.total(), architecture, others)}});
  }
  return processors;
}

Json witness_value(const record::MeasuredRun& run) {
  return run.finding ? explanation_value(report::narrate(*run.finding)) : Json();
}

Json play_value(const record::Play& play, std::string_view model) {
  Json options = Json::array();
  for (const record::Step& option : play.options)
    options.push_back({{"thread", option.thread}, {"words", report::option_words(option)}});
  return {{"story", explanation_value(report::tell_play(play, model))},
          {"start", report::start_words(play)},
          {"options", options}};
}

}  // namespace fenceline::app
