// The budget of a run, shared by its teams.
#pragma once

#include <chrono>

#include "hardware/engine/batch_report.hpp"
#include "hardware/engine/engine.hpp"

namespace fenceline::hardware {

class Ledger {
 public:
  Ledger(const Budget& budget, const std::atomic<bool>* interrupted) : budget_(budget), interrupted_(interrupted) {}

  // The time of a run counts from here, so that setting it up is not charged to it.
  void start() { start_ = std::chrono::steady_clock::now(); }
  // How many of these instances a team may run now; 0 ends its work.
  unsigned claim(unsigned wanted);
  void record(const BatchReport& report);
  void close() { closed_ = true; }

  // Never before the first batch, so that every run has a result.
  bool is_over() const;
  double seconds() const { return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count(); }
  Progress progress() const;

 private:
  Budget budget_;
  const std::atomic<bool>* interrupted_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::atomic<bool> closed_{false};
  std::atomic<std::uint64_t> claimed_{0};
  std::atomic<std::uint64_t> iterations_{0};
  std::atomic<std::uint64_t> forbidden_{0};
  std::atomic<std::uint64_t> stuck_{0};
};

}  // namespace fenceline::hardware
