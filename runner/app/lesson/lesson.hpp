// The script of `demo`: break it, explain it, fix it.
#pragma once

#include "experiment/run/experiment.hpp"
#include "report/terminal/style.hpp"

namespace fenceline::app {

struct Stage {
  report::Style style;
  std::function<void(const std::string&)> show;
  std::function<void()> pause;
};

// Gives 1 if a run violated its model, else 0.
int teach(const experiment::Job& job, const experiment::RunRequest& request, const Stage& stage,
          const experiment::Messages& messages);

}  // namespace fenceline::app
