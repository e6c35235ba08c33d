#include "experiment/recording.hpp"

#include "experiment/explain.hpp"
#include "support/lookup.hpp"
#include "syntax/print.hpp"

namespace fenceline {

Forecast make_forecast(const Program& program, const Model& processor, SearchLimits limits) {
  const bool is_assembly = program.dialect->is_assembly();
  const Model& promise = is_assembly ? processor : governing_model(*program.dialect);
  std::vector<const Model*> models{&sequential_consistency(), &processor};
  if (!is_assembly)
    for (const Model* model : {&model_named("tso"), &model_named("armv8"), &promise}) add_once(models, model);

  Forecast forecast;
  for (const Model* model : models) {
    const bool judges = model == &promise || model == &processor;
    const Exploration exploration =
        explore(program, *model, judges ? Goal::all_states_and_witnesses : Goal::witnesses, limits);
    forecast.predictions.push_back(prediction_from(*model, exploration));
    // The strongest model that shows a failure tells its story most simply.
    if (!forecast.explanation) forecast.explanation = explain_witness(program, *model, exploration);
    if (model == &promise) forecast.promise = expectation_from(program, promise, exploration);
    if (model == &processor) forecast.processor = expectation_from(program, processor, exploration);
    if (judges && exploration.fault.kind > forecast.fault.kind) forecast.fault = exploration.fault;
  }
  return forecast;
}

RunRecord describe_job(const Job& job, const LoadedKernel& loaded, const Forecast& forecast) {
  constexpr std::array acquire_load_names{"", "LDAR", "LDAPR"};
  const Program& program = job.program;
  return {.test = program.name,
          .order = name_of(job.variant.order),
          .fence = name_of(job.variant.fence),
          .dialect = std::string(program.dialect->name),
          .program = fingerprint(canonical_text(program)),
          .condition = condition_text(program),
          .forbidden_outcome = forbidden_text(program),
          .model = forecast.processor.prediction.model,
          .acquire_instruction = acquire_load_names.at(static_cast<std::size_t>(loaded.acquire_load)),
          .predictions = forecast.predictions,
          .source = print_litmus(program),
          .machine_code = loaded.machine_code,
          .explanation = forecast.explanation};
}

}  // namespace fenceline
