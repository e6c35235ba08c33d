#include "checker/models/models.hpp"

#include <fmt/format.h>

#include <array>

#include "base/support/errors.hpp"
#include "base/support/lookup.hpp"
#include "checker/search/search.hpp"

namespace fenceline::checker {

extern const Model sc_model, tso_model, pso_model, pram_model, slow_model, armv8_model, armv8_rcpc_model, rc11_model,
    cpp_model, lkmm_model, rvwmo_model;

std::span<const Model* const> all_models() {
  static constexpr std::array models{&sc_model,         &tso_model,  &pso_model, &pram_model, &slow_model, &armv8_model,
                                     &armv8_rcpc_model, &rc11_model, &cpp_model, &lkmm_model, &rvwmo_model};
  return models;
}

const Model& model_named(std::string_view name) {
  const std::string wanted = lower_case(name);
  for (const Model* model : all_models())
    if (model->name == wanted) return *model;
  for (const Model* model : all_models())
    if (wanted.size() > 2 && model->architecture.starts_with(replace_all(wanted, "-", "")))
      throw BadInput(did_you_mean("model", name, model->name));
  Strings names;
  for (const Model* model : all_models()) names.emplace_back(model->name);
  throw BadInput(unknown_word("model", name, names));
}

const Model& sequential_consistency() { return sc_model; }

bool applies_to(const Model& model, const Dialect& dialect) {
  if (!dialect.intrinsics_of.empty()) return &model == &sc_model || model.architecture == dialect.intrinsics_of;
  if (model.is_language()) return model.language == dialect.name;
  return !model.axioms || !dialect.is_assembly() || model.architecture == dialect.architecture;
}

const Model& governing_model(const Dialect& dialect) { return model_named(dialect.promised_by); }

const Model& model_of_architecture(std::string_view architecture) {
  for (const Model* model : all_models())
    if (model->architecture == architecture) return *model;
  throw EnvironmentError(fmt::format("there is no model of {} processors", architecture));
}

Exploration explore(const Test& test, const Model& model, Goal goal, SearchLimits limits) {
  if (!applies_to(model, *test.dialect))
    throw BadInput(fmt::format("{} is {}, which the model {} says nothing about; try --model {}", test.name,
                               kind_of_code(*test.dialect), model.name, test.dialect->promised_by));
  try {
    auto flat = std::make_shared<const FlatTest>(lower(test, model.mapping));
    Exploration result = search(*flat, model.rules, model.axioms, goal, limits);
    if (result.fault.kind == Fault::Kind::unsupported) throw BadInput(test.name + ": " + result.fault.text);
    if (wants_witnesses(goal)) result.ops = std::move(flat);
    return result;
  } catch (const OverLimit& limit) {
    return {.limit = limit.what()};
  }
}

Starvation explore_starvation(const Test& test, const Model& model, SearchLimits limits) {
  if (model.axioms) return {.doubt = "only sc, tso, pso, pram and slow have runs that go on for ever"};
  Test endless = test;
  endless.observed.clear();
  try {
    return search_starvation(lower(endless, model.mapping), model.rules, limits);
  } catch (const OverLimit& limit) {
    return {.doubt = fmt::format("it is over {}", limit.what())};
  }
}

}  // namespace fenceline::checker
