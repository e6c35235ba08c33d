#include "engine/search.hpp"

#include <algorithm>

namespace fenceline {
namespace {

constexpr std::size_t most_arms = 48;
constexpr double fading = 0.85;
// Fewer recent finds than this may be luck, and are not worth giving up the search for.
constexpr double convincing_finds = 0.5;

}  // namespace

SettingSearch::SettingSearch(const Kernel& kernel, const std::vector<Setting>& inherited, unsigned seed)
    : kernel_(kernel), random_(seed), inherited_(inherited.size()) {
  for (const Setting& setting : inherited) arms_.push_back({{setting}});
  for (const Setting& setting : likely_settings(kernel)) arms_.push_back({{setting}});
  seeded_ = arms_.size();
}

std::size_t SettingSearch::add(const Setting& setting) {
  if (arms_.size() < most_arms) {
    arms_.push_back({{setting}});
    return arms_.size() - 1;
  }
  const auto worst = std::min_element(arms_.begin() + static_cast<std::ptrdiff_t>(inherited_), arms_.end(),
                                      [](const Arm& a, const Arm& b) { return a.rate() < b.rate(); });
  *worst = {{setting}};
  return worst - arms_.begin();
}

// The best of a few at random, so that the search does not sit on one hill.
std::size_t SettingSearch::good_arm() {
  std::size_t chosen = random_() % arms_.size();
  for (int draw = 0; draw < 7; ++draw)
    if (const std::size_t other = random_() % arms_.size(); arms_[other].rate() > arms_[chosen].rate()) chosen = other;
  return chosen;
}

std::size_t SettingSearch::pick() {
  const bool found = arms_[best_].finds >= convincing_finds;
  if (!found && inherited_ > 0 && batches_ % 2 == 0) return batches_ / 2 % inherited_;
  for (std::size_t arm = 0; arm < seeded_; ++arm)
    if (arms_[arm].seconds == 0) return arm;
  seeded_ = 0;

  const auto percent = random_() % 100;
  if (!found)
    return add(percent < 75 ? random_setting(kernel_, random_)
                            : nearby_setting(arms_[good_arm()].record.setting, kernel_, random_));
  const std::size_t exploring = std::max<std::size_t>(10, 80 * 200 / (200 + batches_));
  if (random_() % 100 >= exploring) return best_;
  if (percent < 15) return good_arm();
  if (percent < 30) return add(random_setting(kernel_, random_));
  return add(nearby_setting(arms_[percent < 50 ? good_arm() : best_].record.setting, kernel_, random_));
}

const Setting& SettingSearch::choose() {
  current_ = pick();
  ++batches_;
  return arms_[current_].record.setting;
}

void SettingSearch::learn(const BatchReport& report) {
  Arm& arm = arms_[current_];
  arm.record.iterations += report.instances;
  arm.record.forbidden += report.forbidden;
  arm.finds = arm.finds * fading + static_cast<double>(report.forbidden + report.stuck);
  // A pause by the scheduler says nothing about the setting.
  const double usual = arm.seconds > 0 ? arm.seconds : report.seconds;
  arm.seconds = arm.seconds * fading + std::max(1e-9, std::min(report.seconds, usual));
  // Fences make a burst longer than its twin's was; without more time, the threads would drift apart.
  int& period = arm.record.setting.period;
  if (current_ < inherited_ && report.forbidden == 0 && report.late > report.instances / 2)
    period = std::min(period + period / 4, 100'000);
  best_ = std::max_element(arms_.begin(), arms_.end(), [](const Arm& a, const Arm& b) { return a.rate() < b.rate(); }) -
          arms_.begin();
}

std::vector<SettingRecord> SettingSearch::most_fruitful(std::size_t count) const {
  std::vector<SettingRecord> records;
  for (const Arm& arm : arms_)
    if (arm.record.forbidden > 0) records.push_back(arm.record);
  std::sort(records.begin(), records.end(),
            [](const SettingRecord& a, const SettingRecord& b) { return a.forbidden > b.forbidden; });
  records.resize(std::min(count, records.size()));
  return records;
}

std::uint64_t SettingSearch::iterations_under_inherited() const {
  std::uint64_t iterations = 0;
  for (std::size_t arm = 0; arm < inherited_; ++arm) iterations += arms_[arm].record.iterations;
  return iterations;
}

}  // namespace fenceline
