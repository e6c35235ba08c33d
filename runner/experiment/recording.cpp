#include "experiment/recording.hpp"

#include <cmath>

#include "experiment/engine_record.hpp"
#include "experiment/explain.hpp"
#include "support/lookup.hpp"
#include "syntax/print.hpp"

namespace fenceline {

Forecast make_forecast(const Program& program, const Model& processor, SearchLimits limits) {
  const Model& promise = program.dialect == Dialect::c ? governing_model(Dialect::c) : processor;
  std::vector<const Model*> models{&model_named("sc"), &processor};
  if (program.dialect == Dialect::c)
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
    if (model != &processor) continue;
    forecast.processor = expectation_from(program, processor, exploration);
    forecast.fault = exploration.fault;
  }
  return forecast;
}

std::string acquire_instruction(std::string_view machine_code) {
  return contains(machine_code, " ldap") ? "LDAPR" : contains(machine_code, " ldar") ? "LDAR" : "";
}

RunRecord describe_job(const Job& job, const LoadedKernel& loaded, const Forecast& forecast) {
  const Program& program = job.program;
  return {.test = program.name,
          .order = name_of(job.variant.order),
          .fence = name_of(job.variant.fence),
          .dialect = std::string(name_of(program.dialect)),
          .program = fingerprint(canonical_text(program)),
          .condition = condition_text(program),
          .forbidden_outcome = forbidden_text(program),
          .model = forecast.processor.prediction.model,
          .acquire_instruction = acquire_instruction(loaded.machine_code),
          .predictions = forecast.predictions,
          .source = print_litmus(program),
          .machine_code = loaded.machine_code,
          .explanation = forecast.explanation};
}

void record_measurement(RunRecord& run, const Program& program, const Placement& placement,
                        const Measurement& measurement) {
  Strings cell_names;
  for (int cell = 0; cell < cell_count(program); ++cell) cell_names.push_back(cell_name(program, cell));
  record_engine_result(run, placement, measurement.result, cell_names,
                       [&](const RawState& raw) { return outcome_text(program, typed_state(program, raw)); });
  if (measurement.cost_ns) run.cost_ns = std::round(*measurement.cost_ns * 100) / 100;
  if (run.twin) run.twin->faced = measurement.result.facts.under_inherited;
}

}  // namespace fenceline
