#include "experiment/run/recording.hpp"

#include "base/support/errors.hpp"
#include "base/support/lookup.hpp"
#include "experiment/explain/explain.hpp"
#include "language/dialects/dialects.hpp"
#include "language/syntax/parse.hpp"
#include "language/syntax/print.hpp"

namespace fenceline::experiment {

namespace {

// Older readers take the last for the promise.
std::vector<const checker::Model*> models_to_ask(const language::Dialect& dialect, const checker::Model& processor,
                                                 bool is_survey) {
  std::vector<const checker::Model*> models{&checker::sequential_consistency(), &processor};
  if (!dialect.is_portable()) return models;
  add_once(models, &checker::model_named("tso"));
  add_once(models, &checker::model_named("armv8"));
  if (is_survey) add_once(models, &checker::model_named("rvwmo"));
  add_once(models, &checker::governing_model(dialect));
  return models;
}

// No language's model knows intrinsics, so the processor's makes the promise. But a compiler may still reorder relaxed
// accesses and take liberties with a race, and the promise holds only as far as it may not.
void allow_for_the_compiler(Forecast& forecast, const language::Test& test, checker::SearchLimits limits) {
  const language::Test plain = language::as_plain_c(test);
  const checker::Model& model = checker::governing_model(*plain.dialect);
  const record::Expectation language =
      expectation_from(plain, model, checker::explore(plain, model, checker::Goal::all_states, limits));
  record::Expectation& promise = forecast.promise;
  promise.states.insert(language.states.begin(), language.states.end());
  promise.may_be_filtered |= language.may_be_filtered;
  if (record::is_exact(language.prediction) && language.prediction.allowed == false && !language.prediction.deadlock)
    return;
  record::Prediction merged = language.prediction;
  merged.deadlock |= promise.prediction.deadlock;
  if (promise.prediction.allowed != false && merged.allowed != true) merged.allowed = promise.prediction.allowed;
  if (merged.bound.empty()) merged.bound = promise.prediction.bound;
  if (merged.limit.empty()) merged.limit = promise.prediction.limit;
  forecast.predictions.push_back(promise.prediction = merged);
}

// A result holds the test as it is printed, so its finding must have those lines and not the file's.
std::optional<record::Finding> finding_to_save(const language::Test& test, const checker::Model& model,
                                               checker::SearchLimits limits) {
  try {
    const language::Test printed = language::with_printed_lines(test);
    return explain_witness(printed, model, checker::explore(printed, model, checker::Goal::witnesses, limits));
  } catch (const OverLimit&) {
    // With its helpers written out, a test can be more than the reader takes. Its counts are good without a story.
    return std::nullopt;
  }
}

}  // namespace

Forecast make_forecast(const language::Test& test, const checker::Model& processor, checker::SearchLimits limits,
                       bool is_survey) {
  const checker::Model& promise = test.dialect->is_portable() ? checker::governing_model(*test.dialect) : processor;

  const language::Test paused = language::paused_form(test);
  Forecast forecast;
  for (const checker::Model* model : models_to_ask(*test.dialect, processor, is_survey)) {
    const bool judges = model == &promise || model == &processor;
    const checker::Exploration exploration = checker::explore(
        paused, *model, judges ? checker::Goal::all_states_and_witnesses : checker::Goal::witnesses, limits);
    forecast.predictions.push_back(prediction_from(*model, exploration));
    // The strongest model that shows a failure tells its story most simply.
    if (!forecast.finding && exploration.fails()) forecast.finding = finding_to_save(test, *model, limits);
    if (const auto& racy = exploration.race_witness; racy && racy->race && model == &promise)
      forecast.race_on = language::cell_name(test, racy->execution.events[racy->race->first].cell);
    if (model == &promise) forecast.promise = expectation_from(test, promise, exploration);
    if (model == &processor) {
      forecast.processor = expectation_from(test, processor, exploration);
      forecast.timetables = make_timetables(paused, exploration);
    }
    if (judges && exploration.fault.kind > forecast.fault.kind) forecast.fault = exploration.fault;
  }
  if (!test.dialect->intrinsics_of.empty()) allow_for_the_compiler(forecast, test, limits);
  return forecast;
}

record::RunRecord describe_job(const Job& job, const LoadedKernel& loaded, const Forecast& forecast) {
  constexpr std::array acquire_load_names{"", "LDAR", "LDAPR"};
  const language::Test& test = job.test;
  return {.test = test.name,
          .order = language::name_of(job.variant.order),
          .fence = language::name_of(job.variant.fence),
          .file = job.file,
          .introduction = introduction_of(job),
          .fences = language::count_fences(test),
          .dialect = std::string(test.dialect->name),
          .fingerprint = fingerprint(language::canonical_text(test)),
          .condition = language::condition_text(test),
          .forbidden_outcome = language::forbidden_text(test),
          .forbidden_name = test.forbidden_name,
          .race_on = forecast.race_on,
          .model = forecast.processor.prediction.model,
          .acquire_instruction = acquire_load_names.at(static_cast<std::size_t>(loaded.acquire_load)),
          .predictions = forecast.predictions,
          .source = language::print_litmus(test),
          .machine_code = loaded.machine_code};
}

}  // namespace fenceline::experiment
