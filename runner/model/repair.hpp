// The cheapest fences and orders that make a C program right under a model.
#pragma once

#include "model/edits.hpp"
#include "model/models.hpp"

namespace fenceline {

struct Repair {
  enum class Status : std::uint8_t { not_needed, found, impossible, too_large };

  Status status = Status::not_needed;
  std::vector<Edit> edits;  // take any one away, and the failure returns
  bool proven_cheapest = false;
  std::string bound;  // or the limit, if the program is too large
};

// Right means: no forbidden outcome, no deadlock, and no data race.
Repair find_repair(const Program& program, const Model& model, SearchLimits limits = {});

// For a program whose forbidden outcome the model rules out: the lines whose fences and orders are enough to do so,
// as (thread, line). Empty if the model needs no help.
std::vector<std::pair<int, int>> essential_ordering(const Program& program, const Model& model,
                                                    SearchLimits limits = {});

}  // namespace fenceline
