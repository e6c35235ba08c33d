#include "experiment/recording.hpp"

#include "base/support/lookup.hpp"
#include "experiment/explain.hpp"
#include "language/syntax/print.hpp"

namespace fenceline::experiment {

Forecast make_forecast(const language::Test& test, const checker::Model& processor, checker::SearchLimits limits) {
  const bool is_assembly = test.dialect->is_assembly();
  const checker::Model& promise = is_assembly ? processor : checker::governing_model(*test.dialect);
  std::vector<const checker::Model*> models{&checker::sequential_consistency(), &processor};
  if (!is_assembly)
    for (const checker::Model* model : {&checker::model_named("tso"), &checker::model_named("armv8"), &promise})
      add_once(models, model);

  const language::Test paused = language::paused_form(test);
  Forecast forecast;
  for (const checker::Model* model : models) {
    const bool judges = model == &promise || model == &processor;
    const checker::Exploration exploration = checker::explore(
        paused, *model, judges ? checker::Goal::all_states_and_witnesses : checker::Goal::witnesses, limits);
    forecast.predictions.push_back(prediction_from(*model, exploration));
    // The strongest model that shows a failure tells its story most simply.
    if (!forecast.finding) forecast.finding = explain_witness(test, *model, exploration);
    if (model == &promise) forecast.promise = expectation_from(test, promise, exploration);
    if (model == &processor) {
      forecast.processor = expectation_from(test, processor, exploration);
      forecast.timetables = make_timetables(paused, exploration);
    }
    if (judges && exploration.fault.kind > forecast.fault.kind) forecast.fault = exploration.fault;
  }
  return forecast;
}

record::RunRecord describe_job(const Job& job, const LoadedKernel& loaded, const Forecast& forecast) {
  constexpr std::array acquire_load_names{"", "LDAR", "LDAPR"};
  const language::Test& test = job.test;
  return {.test = test.name,
          .order = language::name_of(job.variant.order),
          .fence = language::name_of(job.variant.fence),
          .dialect = std::string(test.dialect->name),
          .fingerprint = fingerprint(language::canonical_text(test)),
          .condition = language::condition_text(test),
          .forbidden_outcome = language::forbidden_text(test),
          .model = forecast.processor.prediction.model,
          .acquire_instruction = acquire_load_names.at(static_cast<std::size_t>(loaded.acquire_load)),
          .predictions = forecast.predictions,
          .source = language::print_litmus(test),
          .machine_code = loaded.machine_code};
}

}  // namespace fenceline::experiment
