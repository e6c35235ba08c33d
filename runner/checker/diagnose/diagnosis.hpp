// The one execution that best shows what is wrong with a test under a model.
#pragma once

#include "checker/diagnose/cycle.hpp"
#include "checker/models/models.hpp"

namespace fenceline::checker {

struct Diagnosis {
  enum class Kind : std::uint8_t { forbidden, deadlock, race, fault };

  Kind kind = Kind::forbidden;
  const Model* model = nullptr;  // whose witness it is
  Witness witness;
  std::shared_ptr<const FlatTest> ops;  // what its events point into
  std::vector<EventId> effect_order;    // for a processor's axioms
  std::vector<CycleEdge> cycle;
  std::vector<Reordering> reorderings;
  bool is_interleaving = false;
  std::string fault;
};

// From a search that kept its witnesses. Empty if it has none.
std::optional<Diagnosis> diagnose(const Model& model, const Exploration& exploration);
// The same, but under sc if that fails in the same way: a fault in the algorithm is clearest with no reordering.
std::optional<Diagnosis> diagnose_simply(const Test& test, const Model& model, const Exploration& exploration,
                                         SearchLimits limits);

// The processor's model if the test goes wrong there; otherwise the one that promises its behaviour.
const Model& telling_model(const Test& test, const Model& processor, SearchLimits limits);

}  // namespace fenceline::checker
