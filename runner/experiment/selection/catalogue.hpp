// The tests that ship with the program, built in from litmus/.
#pragma once

#include <vector>

#include "base/support/text.hpp"
#include "language/ir/test.hpp"

namespace fenceline::experiment {

struct CatalogueEntry {
  std::string name;
  std::string topic;
  std::string_view text;
};

const std::vector<CatalogueEntry>& catalogue();
language::Test load(const CatalogueEntry& entry);
// What a bare `fenceline` runs.
Strings core_tests();

}  // namespace fenceline::experiment
