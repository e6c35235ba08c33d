// An example that expects a failure needs a machine that can show one.
#pragma once

#include <fenceline/gtest.hpp>

// Reordering shows only when threads really run at the same time. A short trial tells whether they can.
inline bool threads_can_overlap() {
  const auto nothing = [](int& /*state*/) {};
  const auto histogram = fenceline::run<int>(
      {.time = std::chrono::milliseconds(200)}, [](int state) { return state; }, nothing, nothing);
  return histogram.overlapped > 0 && histogram.text.find("EMULATED") == std::string::npos;
}

// On a busy machine the threads seldom meet, so one run may not be enough.
template <class Run>
fenceline::Histogram until_it_fails(Run run) {
  fenceline::Histogram histogram = run();
  for (int attempt = 1; attempt < 30 && fenceline::never(histogram); ++attempt) histogram = run();
  return histogram;
}
