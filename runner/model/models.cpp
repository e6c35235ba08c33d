#include "model/models.hpp"

#include <fmt/core.h>

#include <array>
#include <stdexcept>

#include "model/graph_search.hpp"
#include "model/machine_search.hpp"
#include "support/lookup.hpp"

namespace fenceline {
namespace {

constexpr std::string_view arm_keeps = "accesses to one location, and those that depend on an earlier load, in order";
constexpr std::string_view language_keeps =
    "accesses to one location in order, and lets no value appear out of thin air";

constexpr std::array<Model, 9> models{{
    {"sc", "sequential consistency", "every access in program order", {}},
    {"tso", "x86", "every pair of accesses in order, except a store and a later load", {.buffers_writes = true}},
    {"pso",
     "a store buffer per location",
     "loads before all later accesses, and stores to one location in order",
     {.buffers_writes = true, .keeps_write_order = false}},
    {"pram",
     "each thread sees another's writes in order",
     "loads before all later accesses, and each thread's stores in order",
     {.buffers_writes = true, .view_per_thread = true}},
    {"slow",
     "each thread sees another's writes to one location in order",
     "loads before all later accesses, and each thread's stores to one location in order",
     {.buffers_writes = true, .keeps_write_order = false, .view_per_thread = true}},
    {"armv8", "Arm, with LDAR for an acquire load", arm_keeps, {}, &armv8_axioms},
    {"armv8-rcpc", "Arm, with LDAPR for an acquire load", arm_keeps, {}, &armv8_rcpc_axioms},
    {"rc11",
     "the repaired C11 model",
     "accesses to one location in order, and a load before every later store",
     {},
     &rc11_axioms},
    {"c++", "what the C++ standard allows", language_keeps, {}, &cpp_axioms},
}};

}  // namespace

std::span<const Model> all_models() { return models; }

const Model& model_named(std::string_view name) {
  if (const Model* model = find_named(models, lower_case(name))) return *model;
  Strings names;
  for (const Model& model : models) names.emplace_back(model.name);
  throw std::runtime_error(unknown_word("model", name, names));
}

bool applies_to(const Model& model, Dialect dialect) {
  return !model.axioms || dialect == Dialect::c || (dialect == Dialect::aarch64 && !model.is_language());
}

const Model& governing_model(Dialect dialect) {
  return model_named(dialect == Dialect::c ? "c++" : is_x86(dialect) ? "tso" : "armv8");
}

Exploration explore(const Program& program, const Model& model, Goal goal, SearchLimits limits) {
  if (!applies_to(model, program.dialect))
    throw std::runtime_error(fmt::format("{} is {} assembly, which the model {} says nothing about; try --model {}",
                                         program.name, name_of(program.dialect), model.name,
                                         governing_model(program.dialect).name));
  try {
    auto flat = std::make_shared<const FlatProgram>(flatten(program));
    Exploration result = model.axioms ? search_graphs(*flat, *model.axioms, goal, limits)
                                      : search_machine(*flat, model.rules, goal, limits);
    if (wants_witnesses(goal)) result.ops = std::move(flat);
    return result;
  } catch (const std::length_error& limit) {
    return {.limit = limit.what()};
  }
}

}  // namespace fenceline
