// What one batch tells the tuner.
#pragma once

#include <cstdint>
#include <vector>

#include "hardware/engine/kernel.hpp"

namespace fenceline::hardware {

// A batch that sweeps a thread's start is tallied in this many stretches, from the earliest start to the latest.
// More would place an edge better, but leave too few instances in each to see it.
constexpr int stretches = 8;

struct Sighting {
  std::uint8_t stretch = 0;
  Goals goals = 0;
  bool is_find = false;  // forbidden or stuck
  std::uint32_t count = 0;
  int timetable = -1;  // that aims at this outcome
};

struct BatchReport {
  std::uint64_t instances = 0;
  std::uint64_t forbidden = 0;
  std::uint64_t stuck = 0;  // or marked for another reason
  std::uint64_t overlapped = 0;
  std::uint64_t late = 0;  // instances in bursts that missed their deadline
  double seconds = 0;
  int burst_ns = 0;  // how long the slowest thread usually took
  std::vector<Sighting> sightings;
};

}  // namespace fenceline::hardware
