// What a kernel's code costs.
#pragma once

#include <map>

#include "base/machine/placement.hpp"
#include "experiment/run/kernels.hpp"
#include "record/record.hpp"

namespace fenceline::experiment {

// Each machine code is timed once, so that noise cannot suggest a difference between variants that have none.
class PriceList {
 public:
  // Fills in the two costs of a run that has its counts. They stay empty where the code cannot be timed.
  void add_prices(record::RunRecord& run, const language::Test& test, const LoadedKernel& loaded,
                  const Topology& topology, const Placement& placement);

 private:
  struct Prices {
    std::optional<double> alone_ns;
    std::optional<double> shared_ns;
  };

  std::map<std::pair<std::string, Team>, Prices> known_;
};

}  // namespace fenceline::experiment
