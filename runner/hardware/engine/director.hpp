// Shares a run's time among three ways to choose a setting: a tuner for the kernel as written, one for its paused
// form, and the gleaner. The two forms complete each other. Pauses reach every outcome, and bursts of the kernel as
// written repeat the easy ones fastest.
#pragma once

#include <array>
#include <optional>

#include "hardware/engine/gleaner.hpp"
#include "hardware/engine/tuner.hpp"

namespace fenceline::hardware {

// Sorts by forbidden outcomes, and keeps the best few of each form.
void keep_most_fruitful(std::vector<SettingRecord>& records);

// Invariant: the first batch is as written, and that form's share is never 0.
class Director {
 public:
  Director(const Kernel& kernel, const std::vector<Setting>& inherited, unsigned seed);

  Setting choose();
  // Of the batch that ran with the last choice.
  void learn(const BatchReport& report);
  void add_fruitful(std::vector<SettingRecord>& records) const;
  std::uint64_t iterations_under_inherited() const;

 private:
  enum Way : std::uint8_t { as_written, paused, gleaning, ways };

  double paused_share() const;
  double gleaning_share() const;

  Tuner written_tuner_;
  std::optional<Tuner> paused_tuner_;
  Gleaner gleaner_;
  Way current_ = as_written;
  std::array<double, ways> owed_seconds_{};
  double seconds_ = 0;
};

}  // namespace fenceline::hardware
