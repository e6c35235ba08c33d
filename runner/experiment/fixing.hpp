// A repair, as a program and as a record.
#pragma once

#include "models/models.hpp"
#include "results/repair_record.hpp"

namespace fenceline {

struct Fix {
  RepairRecord record;
  Program repaired;  // the program itself, unless a repair was found
};

// Throws std::runtime_error for assembly.
Fix make_fix(const Program& program, const Model& model, SearchLimits limits = {});

}  // namespace fenceline
