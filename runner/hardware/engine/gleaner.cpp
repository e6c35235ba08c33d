#include "hardware/engine/gleaner.hpp"

#include <algorithm>
#include <numeric>

#include "base/support/lookup.hpp"
#include "hardware/engine/pauses.hpp"

namespace fenceline::hardware {

namespace {

// One find is enough, so many short tries beat a few long ones.
constexpr int instances_in_a_try = 16;
// Within a try, one thread's start moves through about one transfer of a line.
constexpr int widest_gleaning_sweep_ns = 300;

}  // namespace

Gleaner::Gleaner(const Kernel& kernel, unsigned seed)
    : kernel_(kernel), random_(seed), missing_(kernel.timetables.size()) {
  std::iota(missing_.begin(), missing_.end(), 0);
  std::erase_if(missing_, [&](int timetable) { return kernel.timetables[timetable].is_borrowed; });
}

Setting Gleaner::choose() {
  if (next_ >= missing_.size()) {
    next_ = 0;
    ++rounds_;
  }
  Setting setting = setting_near(kernel_.timetables[missing_[next_++]], kernel_, random_);
  setting.batch = instances_in_a_try;
  setting.swept_thread = below(random_, count_of(kernel_.threads));
  setting.sweep = below(random_, widest_gleaning_sweep_ns);
  return setting;
}

void Gleaner::learn(const BatchReport& report) {
  if (is_done()) return;
  for (const Sighting& sighting : report.sightings) {
    const auto seen = std::ranges::lower_bound(missing_, sighting.timetable);
    if (seen != missing_.end() && *seen == sighting.timetable) missing_.erase(seen);
  }
}

}  // namespace fenceline::hardware
