// The models, and the one way to ask them.
#pragma once

#include <span>

#include "models/model.hpp"
#include "search/starvation.hpp"
#include "support/text.hpp"

namespace fenceline {

std::span<const Model* const> all_models();
// Any letter case. Throws std::runtime_error with the nearest name.
const Model& model_named(std::string_view name);
const Model& sequential_consistency();

// An abstract machine can run anything. A processor's axioms take any language and their own assembly; a language's
// take only that.
bool applies_to(const Model& model, const Dialect& dialect);
// What promises a test's behaviour: the language for C, the architecture for assembly.
const Model& governing_model(const Dialect& dialect);
// The first model of an architecture's processors.
const Model& model_of_architecture(std::string_view architecture);

// Throws std::runtime_error if the model does not apply, or the program does what no model covers.
Exploration explore(const Program& program, const Model& model, Goal goal = Goal::all_states, SearchLimits limits = {});

Starvation explore_starvation(const Program& program, const Model& model, SearchLimits limits = {});

}  // namespace fenceline
