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

inline bool end_alike(const Ending& a, const Ending& b) {
  return a.failure == b.failure && a.cause == b.cause && a.claim == b.claim && (a.failure || a.output == b.output);
}

class Explorer {
 public:
  Explorer(const Subject& subject, double seconds_for_one) : subject_(subject), guard_(seconds_for_one) {}

  Ending run(const Plan& plan);
  // After the heap has been used between executions.
  void tidy() const {
    if (Ending nothing; subject_.finish) subject_.finish(nothing);
  }
  // Of an execution that the plan has ended so. Empty if that ending does not repeat.
  std::optional<Ending> shrink_and_trace(Plan plan, Ending ending, Trace& trace);
  // The same with no shrinking.
  std::optional<Ending> run_traced(Plan plan, const Ending& ending, Trace& trace);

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
