// Counts the outcomes in the columns of a batch.
#pragma once

#include <map>

#include "hardware/engine/arena.hpp"
#include "hardware/engine/batch_report.hpp"

namespace fenceline::hardware {

// No litmus test has so many, and counting them all would use up the memory.
constexpr std::size_t most_outcomes = 100'000;

struct OutcomeCount {
  std::uint64_t count = 0;
  bool forbidden = false;
  Goals goals = 0;
  int timetable = -1;
  std::uint64_t paused = 0;  // of the count
};

using RawHistogram = std::map<RawState, OutcomeCount>;

// One for each worker, so that nothing in it is shared.
class Tally {
 public:
  explicit Tally(const Kernel& kernel);

  // Adds to the report's `forbidden`, `stuck` and `sightings`. Throws BadInput past most_outcomes.
  void count(const Arena& arena, Slice slice, int stretch, bool is_paused, BatchReport& report);
  const RawHistogram& histogram() const { return histogram_; }
  const MarkCounts& marked() const { return marked_; }

 private:
  void count_by_key(const Arena& arena, Slice slice, int key_bits, BatchReport& report);
  void count_by_run(const Arena& arena, Slice slice, BatchReport& report);
  void add(const Arena& arena, unsigned instance, std::uint64_t count, BatchReport& report);
  void add_state(unsigned mark, std::uint64_t count, BatchReport& report);

  const Kernel& kernel_;
  RawHistogram histogram_;
  MarkCounts marked_{};
  RawState state_;
  std::uint8_t stretch_ = 0;
  bool is_paused_ = false;
  std::vector<int> bits_;  // that each column needs in this slice
  std::vector<std::uint16_t> keys_;
  std::vector<std::uint16_t> counts_;
};

}  // namespace fenceline::hardware
