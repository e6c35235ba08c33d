// The tests that ship with the program, built in from litmus/.
#pragma once

#include <vector>

#include "program/program.hpp"
#include "support/text.hpp"

namespace fenceline {

struct CatalogueEntry {
  std::string name;
  std::string topic;
  std::string_view text;
};

const std::vector<CatalogueEntry>& catalogue();
Program load(const CatalogueEntry& entry);
// What a bare `fenceline` runs.
Strings core_tests();

}  // namespace fenceline
