// The models, and the one way to ask them.
#pragma once

#include <span>

#include "base/support/text.hpp"
#include "checker/models/model.hpp"
#include "checker/search/starvation.hpp"

namespace fenceline::checker {

std::span<const Model* const> all_models();
// Any letter case. Throws BadInput with the nearest name.
const Model& model_named(std::string_view name);
const Model& sequential_consistency();

// An abstract machine can run anything. A processor's axioms take any language and their own assembly; a language's
// take only that. C with intrinsics is for their processor's model, and for sc.
bool applies_to(const Model& model, const Dialect& dialect);
// What promises a test's behaviour: the language for C, the architecture for assembly.
const Model& governing_model(const Dialect& dialect);
// The first model of an architecture's processors.
const Model& model_of_architecture(std::string_view architecture);

// Throws BadInput if the model does not apply, or the test does what no model covers.
Exploration explore(const Test& test, const Model& model, Goal goal = Goal::all_states, SearchLimits limits = {});

Starvation explore_starvation(const Test& test, const Model& model, SearchLimits limits = {});

}  // namespace fenceline::checker
