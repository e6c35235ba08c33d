// The one execution that best shows what is wrong with a program under a model.
#pragma once

#include "diagnose/cycle.hpp"
#include "models/models.hpp"

namespace fenceline {

struct Diagnosis {
  enum class Kind : std::uint8_t { forbidden, deadlock, race, fault };

  Kind kind = Kind::forbidden;
  const Model* model = nullptr;  // whose witness it is
  Witness witness;
  std::shared_ptr<const FlatProgram> ops;  // what its events point into
  std::vector<CycleEdge> cycle;
  std::vector<Reordering> reorderings;
  bool is_interleaving = false;
  std::string fault;
};

// From a search that kept its witnesses. Empty if it has none.
std::optional<Diagnosis> diagnose(const Model& model, const Exploration& exploration);
// The same, but under sc if that fails in the same way: a fault in the algorithm is clearest with no reordering.
std::optional<Diagnosis> diagnose_simply(const Program& program, const Model& model, const Exploration& exploration,
                                         SearchLimits limits);

// The processor's model if the program goes wrong there; otherwise the one that promises its behaviour.
const Model& telling_model(const Program& program, const Model& processor, SearchLimits limits);

}  // namespace fenceline
