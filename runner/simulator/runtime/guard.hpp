// Ends the execution, not the process, when the program crashes or stops coming into the runtime.
#pragma once

#include <array>
#include <csignal>

namespace fenceline::simulator {

// The handlers last as long as this does.
class Guard {
 public:
  // An execution may take this long.
  explicit Guard(double seconds);
  Guard(const Guard&) = delete;
  Guard& operator=(const Guard&) = delete;
  ~Guard();

  static void begin_execution();

 private:
  std::array<struct sigaction, 7> earlier_{};
  stack_t earlier_stack_{};
};

}  // namespace fenceline::simulator
