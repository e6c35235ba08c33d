// Which cores are really of different kinds. hwloc parts them wherever their top frequencies differ, which they do
// among the like cores of many processors.
#pragma once

#include <string>
#include <vector>

namespace fenceline::inline base {

// One of hwloc's kinds.
struct CoreClass {
  std::string design;    // such as IntelAtom, or Arm's part number; empty if it is not known
  double megahertz = 0;  // these are 0 if they are not known
  double capacity = 0;   // the speed that Linux credits it with
};

// For each class, slowest first, the number of its kind.
std::vector<int> kinds_of_classes(const std::vector<CoreClass>& classes);

}  // namespace fenceline::inline base
