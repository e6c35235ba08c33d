#include "engine/search.hpp"

#include <algorithm>
#include <cmath>

namespace fenceline {
namespace {

constexpr std::size_t most_arms = 48;
constexpr double fading = 0.85;
// An arm forgets only when it has this much to go by, so that a rare outcome is held on to.
constexpr double finds_to_remember = 24;
constexpr double batches_to_remember = 200;
// Near misses only rank the arms that have found next to nothing.
constexpr double finds_per_near_miss = 1e-6;
// Exploring takes most batches at first, and half as many after this number.
constexpr double early_batches = 400;

// Fewer recent finds than this may be luck, and are not worth giving up the search for.
constexpr double convincing_finds = 0.5;

}  // namespace

SettingSearch::SettingSearch(const Kernel& kernel, const std::vector<Setting>& inherited, unsigned seed)
    : kernel_(kernel), random_(seed), inherited_(inherited.size()) {
  for (const Setting& setting : inherited) arms_.push_back({{setting}});
  for (const Setting& setting : likely_settings(kernel)) arms_.push_back({{setting}});
  seeded_ = arms_.size();
}

std::size_t SettingSearch::add(const Setting& setting, Stage stage) {
  if (arms_.size() < most_arms) {
    arms_.push_back({{setting}, stage});
    return arms_.size() - 1;
  }
  const auto worst =
      std::ranges::min_element(arms_.begin() + static_cast<std::ptrdiff_t>(inherited_), arms_.end(), {}, &Arm::promise);
  *worst = {{setting}, stage};
  return worst - arms_.begin();
}

std::size_t SettingSearch::add_near(std::size_t arm) {
  const Setting& parent = arms_[arm].record.setting;
  const Setting child = nearby_setting(parent, kernel_, random_);
  return add(child, keeps_timing(parent, child) || chance(0.75) ? Stage::on_trial : Stage::untimed);
}

// The best of a few at random, so that the search does not sit on one hill.
std::size_t SettingSearch::good_arm() {
  std::size_t chosen = random_() % arms_.size();
  for (int draw = 0; draw < 7; ++draw)
    if (const std::size_t other = random_() % arms_.size(); arms_[other].promise() > arms_[chosen].promise())
      chosen = other;
  return chosen;
}

std::size_t SettingSearch::pick() {
  if (arms_[current_].stage != Stage::settled) return current_;
  const bool found = arms_[best_].finds >= convincing_finds;
  if (!found && inherited_ > 0 && ++blind_picks_ % 2 == 1) return blind_picks_ / 2 % inherited_;
  for (std::size_t arm = 0; arm < seeded_; ++arm)
    if (arms_[arm].seconds == 0) return arm;
  seeded_ = 0;

  if (!found) return chance(0.5) ? add_random() : add_near(good_arm());
  const double exploring = std::max(0.15, 0.8 * early_batches / (early_batches + static_cast<double>(batches_)));
  if (!chance(exploring)) return best_;
  if (chance(0.12)) return good_arm();
  if (chance(0.15)) return add_random();
  return add_near(chance(0.3) ? good_arm() : best_);
}

Setting SettingSearch::choose() {
  constexpr int trial_ns = 25'000;
  current_ = pick();
  ++batches_;
  const Stage stage = arms_[current_].stage;
  Setting setting = arms_[current_].record.setting;
  int bursts = setting.batch;
  if (stage == Stage::untimed) bursts = 8;
  if (stage == Stage::sweeping || stage == Stage::closing_in) bursts = 6 * stretches;
  if (stage == Stage::on_trial) bursts = std::max(4, trial_ns / setting.period);
  setting.batch = std::min(setting.batch, bursts * setting.burst);
  return setting;
}

SettingSearch::Stage SettingSearch::steer(Arm& arm, const BatchReport& report) {
  Setting& setting = arm.record.setting;
  if (arm.stage < Stage::on_trial) fit_period(setting, report);
  switch (arm.stage) {
    case Stage::untimed: open_sweep(setting, report); return Stage::sweeping;
    case Stage::sweeping:
      if (aim(setting, kernel_, report)) return Stage::closing_in;
      setting.sweep /= 4;
      return Stage::settled;
    case Stage::closing_in: aim(setting, kernel_, report); return Stage::on_trial;
    case Stage::on_trial: {
      // A short batch is unlucky more easily, and has more overhead.
      const double finds_with_luck = arm.finds + 1 + std::sqrt(arm.finds);
      return finds_with_luck / arm.seconds > 0.6 * arms_[best_].rate() ? Stage::confirming : Stage::settled;
    }
    default: follow(setting, kernel_, report); return Stage::settled;
  }
}

double SettingSearch::Arm::promise() const {
  return seconds > 0 ? (finds + nearness * finds_per_near_miss) / seconds : 0;
}

void SettingSearch::Arm::remember(const BatchReport& report, double near_misses) {
  record.iterations += report.instances;
  record.forbidden += report.forbidden;
  const std::uint64_t new_finds = report.forbidden + report.stuck;
  // No finds where many were due is not bad luck.
  const bool has_window_moved = new_finds == 0 && rate() * report.seconds > finds_to_remember;
  double kept = finds > finds_to_remember || batches > batches_to_remember ? fading : 1;
  // The earlier batches had other timing, as a newcomer's always did.
  if (has_window_moved || stage != Stage::settled) kept = 0.1;
  // A pause by the scheduler says nothing about the setting.
  const double longest = stage == Stage::settled && batches > 1 ? 3 * seconds / batches : report.seconds;
  finds = finds * kept + static_cast<double>(new_finds);
  nearness = nearness * kept + near_misses;
  seconds = seconds * kept + std::max(1e-9, std::min(report.seconds, longest));
  batches = batches * kept + 1;
}

void SettingSearch::learn(const BatchReport& report) {
  Arm& arm = arms_[current_];
  arm.remember(report, nearness_.learn(report));
  arm.stage = steer(arm, report);
  // Fences make a burst longer than its twin's was; without more time, the threads would drift apart.
  int& period = arm.record.setting.period;
  if (current_ < inherited_ && report.forbidden == 0 && report.late > report.instances / 2)
    period = std::min(period + period / 4, longest_period_ns);
  if (arm.stage == Stage::settled) best_ = std::ranges::max_element(arms_, {}, &Arm::rate) - arms_.begin();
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
