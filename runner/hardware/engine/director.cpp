#include "hardware/engine/director.hpp"

#include <algorithm>
#include <cmath>

namespace fenceline::hardware {

namespace {

// A fenced variant shares half of its time among these, so they must be few.
constexpr int settings_to_hand_on = 4;
// Paused instances are some hundred times slower, and a run has a count to reach as well.
constexpr double paused_share_while_blind = 1.0 / 3;
// The form as written is the test that the user wrote, so pauses must be this much better to take its place.
constexpr double lead_of_pauses = 2;
// The form that is behind has half of the time at first, and half as much after this long. It keeps a little, because
// the host can move our CPUs at any moment.
constexpr double early_seconds = 0.01;
constexpr double least_share = 0.03;
// The form as written has far more settings to try, and can climb tenfold from its first finds. So for about this long
// it keeps a larger share, the closer it is.
constexpr double hopeful_seconds = 0.15;
// An outcome that this many tries have missed may be beyond this processor, or this compiler's code.
constexpr double most_gleaning = 0.4;
constexpr double patient_rounds = 40;
// A batch that took longer was paused by the scheduler, and its way should not have to pay that back.
constexpr double longest_charged_seconds = 0.002;

}  // namespace

void keep_most_fruitful(std::vector<SettingRecord>& records) {
  std::sort(records.begin(), records.end(),
            [](const SettingRecord& a, const SettingRecord& b) { return a.forbidden > b.forbidden; });
  std::array<int, 2> kept{};
  std::vector<SettingRecord> best;
  for (const SettingRecord& record : records)
    if (++kept.at(record.setting.is_paused) <= settings_to_hand_on) best.push_back(record);
  records = std::move(best);
}

Director::Director(const Kernel& kernel, const std::vector<Setting>& inherited, unsigned seed)
    : written_tuner_(kernel, inherited, seed), gleaner_(kernel, seed + 1) {
  if (!kernel.paused_threads.empty() && !kernel.pause_points.empty())
    paused_tuner_.emplace(kernel, inherited, seed + 2, true);
}

double Director::paused_share() const {
  const double written_rate = written_tuner_.best_rate();
  const double paused_rate = paused_tuner_ ? paused_tuner_->best_rate() : 0;
  if (written_rate == 0 && paused_rate == 0) return paused_share_while_blind;
  const double behind = std::max(least_share, early_seconds / (early_seconds + seconds_) / 2);
  if (paused_rate <= lead_of_pauses * written_rate) return behind;
  const double hope = std::min(0.5, std::sqrt(written_rate / paused_rate));
  return 1 - std::max(behind, hope * hopeful_seconds / (hopeful_seconds + seconds_));
}

double Director::gleaning_share() const {
  if (gleaner_.is_done()) return 0;
  return std::max(least_share, most_gleaning * patient_rounds / (patient_rounds + gleaner_.rounds()));
}

Setting Director::choose() {
  const auto open_ways = gleaner_.is_done() ? gleaning : ways;
  current_ = static_cast<Way>(std::max_element(owed_seconds_.begin(), owed_seconds_.begin() + open_ways) -
                              owed_seconds_.begin());
  if (current_ == as_written || !paused_tuner_) return written_tuner_.choose();
  return current_ == paused ? paused_tuner_->choose() : gleaner_.choose();
}

void Director::learn(const BatchReport& report) {
  if (current_ == as_written) written_tuner_.learn(report);
  if (!paused_tuner_) return;
  if (current_ == paused) paused_tuner_->learn(report);
  gleaner_.learn(report);

  seconds_ += report.seconds;
  const double spent = std::min(report.seconds, longest_charged_seconds);
  const double for_finds = spent * (1 - gleaning_share());
  owed_seconds_[gleaning] += spent - for_finds;
  owed_seconds_[paused] += for_finds * paused_share();
  owed_seconds_[as_written] += for_finds * (1 - paused_share());
  owed_seconds_[current_] -= spent;
}

void Director::add_fruitful(std::vector<SettingRecord>& records) const {
  written_tuner_.add_fruitful(records);
  if (paused_tuner_) paused_tuner_->add_fruitful(records);
}

std::uint64_t Director::iterations_under_inherited() const {
  return written_tuner_.iterations_under_inherited() +
         (paused_tuner_ ? paused_tuner_->iterations_under_inherited() : 0);
}

}  // namespace fenceline::hardware
