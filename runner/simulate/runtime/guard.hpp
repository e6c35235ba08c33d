// Ends the execution, not the process, when the program crashes or stops coming into the runtime.
#pragma once

#include <array>
#include <csignal>
#include <ctime>

namespace fenceline::simulation {

// The handlers and the timer last as long as this does.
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
  timer_t timer_{};
};

}  // namespace fenceline::simulation
