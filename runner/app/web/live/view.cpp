#include "app/web/live/view.hpp"

#include "app/web/live/switches.hpp"
#include "base/machine/processor.hpp"
#include "base/support/lookup.hpp"
#include "language/emit/annotation.hpp"
#include "language/emit/standard_mapping.hpp"
#include "language/syntax/print.hpp"
#include "record/json_fields.hpp"
#include "record/verdict.hpp"
#include "report/live_words.hpp"
#include "report/narrator.hpp"
#include "report/reach.hpp"
#include "report/wording.hpp"

namespace fenceline::app {

namespace {

using language::Architecture;
using language::Statement;
using record::Json;

// More bars than this would not fit a projector.
constexpr std::size_t most_bars = 8;

Strings standard_code(const SwitchRow& row, Architecture architecture) {
  Strings instructions;
  const auto add = [&](const Strings& more) { instructions.insert(instructions.end(), more.begin(), more.end()); };
  const auto add_accesses = [&](const auto& self, const language::Expr& expr) -> void {
    for (const language::Expr& operand : expr.args) self(self, operand);
    if (expr.is_access()) add(standard_instructions(architecture, expr));
  };
  for (const Statement* statement : row.statements) {
    if (statement->kind == Statement::Kind::fence) add(standard_instructions(architecture, *statement));
    add_accesses(add_accesses, statement->expr);
  }
  return instructions;
}

std::map<const Statement*, Strings> real_code(const language::Test& test, int thread, std::string_view listing) {
  std::map<int, Strings> by_number = language::instructions_by_statement(listing, test);
  std::map<const Statement*, Strings> code;
  for_each_statement(test.threads[thread].body, [&](const Statement& statement) {
    if (statement.kind != Statement::Kind::comment) code.emplace(&statement, by_number[count_of(code)]);
  });
  return code;
}

// Null where the column has nothing to say: the test is not for that processor, or its code is not there yet.
Json instructions_value(const language::Test& test, const SwitchRow& row, Architecture architecture,
                        const std::map<const Statement*, Strings>& real) {
  const std::string_view name = language::architecture_names.at(static_cast<std::size_t>(architecture));
  if (name != native_architecture) return test.dialect->runs_on(name) ? Json(standard_code(row, architecture)) : Json();
  if (real.empty()) return nullptr;
  Strings instructions;
  for (const Statement* statement : row.statements)
    instructions.insert(instructions.end(), real.at(statement).begin(), real.at(statement).end());
  return instructions;
}

// Others' runs name a variant of the catalogue's, and clicks may have led to the same code.
bool is_same_test(const experiment::Job& job, const record::RunRecord& own, const record::RunRecord& other) {
  if (!other.fingerprint.empty()) return other.fingerprint == own.fingerprint;
  if (other.test != own.test || record::condition_shape(other.condition) != record::condition_shape(own.condition))
    return false;
  const experiment::VariantLists named = experiment::parse_variant_lists(other.order, other.fence);
  return language::canonical_text(language::rewrite(job.written, {named.orders[0], named.fences[0]})) ==
         language::canonical_text(job.test);
}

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
  for (record::ExplanationStep& step : explanation.steps) step.source = report::brief_code(step.source);
  return record::to_json_value(explanation);
}

}  // namespace

Json code_value(const language::Test& test, const Strings& listings) {
  Json threads = Json::array();
  for (const std::vector<SwitchRow>& rows : switch_rows(test)) {
    const int thread = count_of(threads);
    const auto real =
        listings.empty() ? std::map<const Statement*, Strings>{} : real_code(test, thread, listings.at(thread));
    Json& lines = threads.emplace_back(Json::array());
    for (const SwitchRow& row : rows) {
      Json columns = Json::array();
      for (const Architecture architecture : {Architecture::x86_64, Architecture::aarch64, Architecture::riscv64})
        columns.push_back(instructions_value(test, row, architecture, real));
      lines.push_back({{"number", row.code.number},
                       {"text", report::brief_code(row.code.text)},
                       {"isFence", row.is_fence},
                       {"hasOrder", row.has_order},
                       {"hasGapBefore", row.has_gap_before},
                       {"instructions", columns}});
    }
  }
  return threads;
}

Json counts_value(const record::RunRecord& run) {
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
          {"reach", report::reach_words({&run})},
          {"cost", report::cost_words(run)}};
}

Json processors_value(const experiment::Job& job, const experiment::LiveRun& live, const OthersResults& others) {
  Json processors = Json::array();
  for (const std::string_view architecture : language::architecture_names) {
    const record::Prediction* prediction = find_first(live.on_processors(), [&](const record::Prediction& one) {
      return checker::model_named(one.model).architecture == architecture;
    });
    processors.push_back({{"outlook", prediction ? report::outlook_words(*prediction) : ""},
                          {"canFail", prediction && (prediction->allowed == true || prediction->deadlock)},
                          {"others", others_counts(job, live.total(), architecture, others)}});
  }
  return processors;
}

Json witness_value(const record::RunRecord& run) {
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
