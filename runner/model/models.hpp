// The nine models, and the one way to ask them.
#pragma once

#include <span>

#include "model/abstract_machine.hpp"
#include "support/text.hpp"

namespace fenceline {

struct Model {
  std::string_view name;
  std::string_view meaning;
  std::string_view keeps;  // what it orders with no help, as the end of a sentence
  MachineRules rules;      // unless it has axioms
  const Axioms* axioms = nullptr;

  bool is_language() const { return axioms && axioms->find_race; }
};

std::span<const Model> all_models();
// Any letter case. Throws std::runtime_error with the nearest name.
const Model& model_named(std::string_view name);

// An abstract machine can run anything; Arm's model needs C or AArch64, and a language's model needs C.
bool applies_to(const Model& model, Dialect dialect);
// What promises a test's behaviour: the language for C, the architecture for assembly.
const Model& governing_model(Dialect dialect);

// Throws std::runtime_error if the model does not apply.
Exploration explore(const Program& program, const Model& model, Goal goal = Goal::all_states, SearchLimits limits = {});

}  // namespace fenceline
