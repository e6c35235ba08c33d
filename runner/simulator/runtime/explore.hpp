// Runs a program many times, and makes a failing execution as simple as it can.
#pragma once

#include "simulator/runtime/execution.hpp"
#include "simulator/runtime/guard.hpp"

namespace fenceline::simulator {

struct Subject {
  void* (*main)(void*) = nullptr;
  void* argument = nullptr;
  void (*finish)(Ending&) = nullptr;  // after each execution
};

class Explorer {
 public:
  Explorer(const Subject& subject, double seconds_for_one) : subject_(subject), guard_(seconds_for_one) {}

  Ending run(const Plan& plan);
  // Of an execution that the plan has ended so. Empty if that ending does not repeat.
  std::optional<Ending> shrink_and_trace(Plan plan, Ending ending, Trace& trace);

 private:
  Subject subject_;
  Guard guard_;
  RaceDetector races_;
};

// Each execution stands alone, and has a seed that begins with it. That has 48 bits, so that JSON's readers keep it.
inline std::uint64_t seed_of(std::uint64_t seed, std::uint64_t execution) {
  return execution == 0 ? seed : Choices::mixed(Choices::mixed(seed) + execution) >> 16;
}

}  // namespace fenceline::simulator
