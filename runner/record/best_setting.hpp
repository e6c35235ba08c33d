// The engine's setting that gave the most forbidden outcomes. hardware/engine/setting.hpp explains each choice.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace fenceline::record {

struct BestSetting {
  struct Start {
    enum class Kind : std::uint8_t { with_thread, flushed, shared, split };

    std::string location;
    Kind kind = Kind::with_thread;
    int thread = 0;
  };
  struct Pace {
    int offset_ns = 0;
    int sweep_ns = 0;
    int drag = 0;
    int clog = 0;
    bool cold_clog = false;
  };

  struct Delay {
    int thread = 0;
    int access = 1;  // which of the thread's it stands before
    int pause_ns = 0;
    int holds = 0;
  };

  int burst = 1;
  std::optional<int> period_ns;  // none if bursts start from a barrier
  int spacing = 1;
  bool together = false;
  bool scattered = false;
  std::vector<Start> starts;
  std::vector<Pace> paces;  // one for each thread
  std::vector<Delay> delays;
};

}  // namespace fenceline::record
