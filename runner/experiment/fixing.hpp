// A repair, as a program and in words.
#pragma once

#include "experiment/selection.hpp"
#include "model/repair.hpp"

namespace fenceline {

struct Fix {
  Repair::Status status = Repair::Status::not_needed;
  Program repaired;  // the program itself, unless a repair was found
  std::string summary;
  std::string before;  // the two programs' text, for a diff
  std::string after;
};

// Throws std::runtime_error for assembly.
Fix make_fix(const Program& program, const Model& model, SearchLimits limits = {});

}  // namespace fenceline
