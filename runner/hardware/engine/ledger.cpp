#include "hardware/engine/ledger.hpp"

#include <algorithm>

namespace fenceline::hardware {
namespace {

// One find may be luck; a few show that the tuner has something to work with.
constexpr std::uint64_t enough_finds = 10;

}  // namespace

bool Ledger::is_over() const {
  if (closed_) return true;
  if (iterations_ == 0) return false;
  if (budget_.stops_when_seen && forbidden_ > 0) return true;
  const double spent = seconds();
  if ((interrupted_ && *interrupted_) || (budget_.time_limit && spent >= *budget_.time_limit)) return true;
  return iterations_ >= budget_.iterations && spent >= budget_.seconds &&
         (!budget_.until_seen || forbidden_ + stuck_ >= enough_finds);
}

unsigned Ledger::claim(unsigned wanted) {
  if (is_over()) return 0;
  if (!budget_.iteration_limit) return wanted;
  const std::uint64_t limit = *budget_.iteration_limit;
  return static_cast<unsigned>(std::min<std::uint64_t>(wanted, limit - std::min(limit, claimed_.fetch_add(wanted))));
}

void Ledger::record(const BatchReport& report) {
  forbidden_ += report.forbidden;
  stuck_ += report.stuck;
  iterations_ += report.instances;
}

Progress Ledger::progress() const {
  Progress progress{iterations_, forbidden_, stuck_, 1};
  const double spent = seconds();
  if (budget_.iterations > 0)
    progress.fraction = static_cast<double>(progress.iterations) / static_cast<double>(budget_.iterations);
  if (budget_.seconds > 0) progress.fraction = std::min(progress.fraction, spent / budget_.seconds);
  if (budget_.time_limit) progress.fraction = std::max(progress.fraction, spent / *budget_.time_limit);
  progress.fraction = std::min(progress.fraction, 1.0);
  return progress;
}

}  // namespace fenceline::hardware
