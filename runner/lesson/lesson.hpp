// The script of `demo`: break it, explain it, fix it.
#pragma once

#include "experiment/experiment.hpp"
#include "report/terminal.hpp"

namespace fenceline {

struct Stage {
  Style style;
  std::function<void(const std::string&)> show;
  std::function<void()> pause;
};

// Gives 1 if a run violated its model, else 0.
int teach(const Job& job, const RunRequest& request, const Stage& stage, const Messages& messages);

}  // namespace fenceline
