// A repair, as a test and as a record.
#pragma once

#include "checker/models/models.hpp"
#include "experiment/selection/selection.hpp"
#include "record/repair_record.hpp"

namespace fenceline::experiment {

struct Fix {
  record::RepairRecord record;
  language::Test repaired;  // the test itself, unless a repair was found
  std::string bytes;        // of its file
};

// Throws BadInput for assembly.
// A lock's repair also holds when each thread takes it twice, where that can be checked.
Fix make_fix(const language::Test& test, const checker::Model& model, checker::SearchLimits limits = {},
             bool is_lock = false);

// With no model's name, for the one that promises the test's behaviour.
Fix make_fix(const Job& job, const std::optional<std::string>& model, checker::SearchLimits limits);

}  // namespace fenceline::experiment
