#include "hardware/engine/tuner.hpp"

#include <algorithm>
#include <cmath>

#include "base/support/errors.hpp"
#include "hardware/engine/pauses.hpp"

namespace fenceline::hardware {
namespace {

// Room for the 50 likely settings, the inherited ones and a few newcomers. More would only keep losers.
constexpr std::size_t most_arms = 58;
// What is left of an arm's past after each batch, so that its rate follows the machine within some seven batches.
constexpr double fading = 0.85;
// What is left when the past no longer applies: enough to break a tie, and too little to win on.
constexpr double kept_of_other_timing = 0.1;
// A batch that took this many times the arm's usual was paused by the scheduler.
constexpr double longest_believable_batch = 3;
// An arm forgets only when it has this much to go by, so that a rare outcome is held on to.
constexpr double finds_to_remember = 24;
constexpr double batches_to_remember = 200;
// Near misses only rank the arms that have found next to nothing.
constexpr double finds_per_near_miss = 1e-6;
// Exploring takes most batches at first, and half as many after this number.
constexpr double early_batches = 400;

// Fewer recent finds than this may be luck, and are not worth giving up the tuner for.
constexpr double convincing_finds = 0.5;
// At the start the best arm is only the best of a few, so most batches look for a better one. They never stop looking,
// because the host can move our CPUs at any moment.
constexpr double most_exploring = 0.8;
constexpr double least_exploring = 0.15;

// How an exploring batch is spent. Most go to a neighbour of the best arm, since good settings lie near good ones. The
// rest guard against the three ways in which that can mislead: an old runner-up has become better, a higher hill
// lies far away, or it lies beside a runner-up.
constexpr double chance_of_runner_up = 0.12;
constexpr double chance_of_random_setting = 0.15;
constexpr double chance_of_runner_ups_neighbour = 0.3;
// With nothing found, near misses are a weak guide, so they get no more batches than blind draws do.
constexpr double chance_of_blind_draw = 0.5;
// The best of this many is usually among the top tenth of the arms, and seldom the same one twice.
constexpr int draws_for_good_arm = 8;
// Timing a child anew costs three batches, and its parent's timing is usually still close.
constexpr double chance_of_keeping_timing = 0.75;

// A newcomer's batches are as short as their job allows, since most newcomers lose.
constexpr int bursts_to_time = 8;           // enough for a median
constexpr int bursts_for_each_stretch = 6;  // so that an outcome of one burst in three shows in most stretches
constexpr int trial_ns = 25'000;            // an eighth of the longest batch
constexpr int least_trial_bursts = 4;       // the first burst or two start cold
// A short batch has more overhead, so one that comes this close to the best rate may beat it in a full one.
constexpr double share_of_best_to_confirm = 0.6;
// A sweep that showed no edge is as wide as two bursts, and in most of that the threads do not meet.
constexpr int blind_narrowing = 4;
// A late burst grows its period by one part in this many, so that it overshoots what it needs by little.
constexpr int parts_in_period_step = 4;

}  // namespace

Tuner::Tuner(const Kernel& kernel, const std::vector<Setting>& inherited, unsigned seed, bool is_paused)
    : kernel_(kernel), is_paused_(is_paused), random_(seed) {
  for (const Setting& setting : inherited)
    if (setting.is_paused == is_paused) arms_.push_back({{setting}});
  inherited_ = arms_.size();
  for (const Setting& setting : (is_paused ? likely_paused_settings : likely_settings)(kernel))
    arms_.push_back({{setting}, is_paused ? Stage::on_trial : Stage::settled});
  if (arms_.empty()) add_random();
  seeded_ = arms_.size();
}

std::size_t Tuner::add(const Setting& setting, Stage stage) {
  if (arms_.size() < most_arms) {
    arms_.push_back({{setting}, stage});
    return arms_.size() - 1;
  }
  const auto worst =
      std::ranges::min_element(arms_.begin() + static_cast<std::ptrdiff_t>(inherited_), arms_.end(), {}, &Arm::promise);
  FENCELINE_ASSERT(worst != arms_.end());
  *worst = {{setting}, stage};
  return worst - arms_.begin();
}

// A timetable says when each thread starts, so timing it anew may help or harm.
std::size_t Tuner::add_random() {
  if (!is_paused_) return add(random_setting(kernel_, random_), Stage::untimed);
  return add(random_paused_setting(kernel_, random_), one_in(random_, 2) ? Stage::on_trial : Stage::untimed);
}

std::size_t Tuner::add_near(std::size_t arm) {
  const Setting& parent = arms_[arm].record.setting;
  const Setting child = nearby_setting(parent, kernel_, random_);
  return add(child, keeps_timing(parent, child) || chance(chance_of_keeping_timing) ? Stage::on_trial : Stage::untimed);
}

// The best of a few at random, so that the tuner does not sit on one hill.
std::size_t Tuner::good_arm() {
  std::size_t chosen = random_() % arms_.size();
  for (int draw = 1; draw < draws_for_good_arm; ++draw)
    if (const std::size_t other = random_() % arms_.size(); arms_[other].promise() > arms_[chosen].promise())
      chosen = other;
  return chosen;
}

std::size_t Tuner::pick() {
  if (arms_[current_].stage != Stage::settled) return current_;
  const bool found = arms_[best_].finds >= convincing_finds;
  if (!found && inherited_ > 0 && ++blind_picks_ % 2 == 1) return blind_picks_ / 2 % inherited_;
  for (std::size_t arm = 0; arm < seeded_; ++arm)
    if (arms_[arm].seconds == 0) return arm;
  seeded_ = 0;

  if (!found) return chance(chance_of_blind_draw) ? add_random() : add_near(good_arm());
  const double exploring =
      std::max(least_exploring, most_exploring * early_batches / (early_batches + static_cast<double>(batches_)));
  if (!chance(exploring)) return best_;
  if (chance(chance_of_runner_up)) return good_arm();
  if (chance(chance_of_random_setting)) return add_random();
  return add_near(chance(chance_of_runner_ups_neighbour) ? good_arm() : best_);
}

Setting Tuner::choose() {
  current_ = pick();
  ++batches_;
  const Stage stage = arms_[current_].stage;
  Setting setting = arms_[current_].record.setting;
  int bursts = setting.batch;
  if (stage == Stage::untimed) bursts = bursts_to_time;
  if (stage == Stage::sweeping || stage == Stage::closing_in) bursts = bursts_for_each_stretch * stretches;
  if (stage == Stage::on_trial) bursts = std::max(least_trial_bursts, trial_ns / setting.period);
  setting.batch = std::min(setting.batch, bursts * setting.burst);
  FENCELINE_ASSERT(setting.batch > 0 && setting.burst > 0 && setting.period > 0);
  return setting;
}

Tuner::Stage Tuner::steer(Arm& arm, const BatchReport& report) {
  Setting& setting = arm.record.setting;
  if (arm.stage < Stage::on_trial) fit_period(setting, report);
  switch (arm.stage) {
    case Stage::untimed: open_sweep(setting, report); return Stage::sweeping;
    case Stage::sweeping:
      if (aim(setting, kernel_, report)) return Stage::closing_in;
      setting.sweep /= blind_narrowing;
      return Stage::settled;
    case Stage::closing_in: aim(setting, kernel_, report); return Stage::on_trial;
    case Stage::on_trial: {
      // A short batch is unlucky more easily, so it is given one standard deviation and one find more.
      const double finds_with_luck = arm.finds + 1 + std::sqrt(arm.finds);
      return finds_with_luck / arm.seconds > share_of_best_to_confirm * arms_[best_].rate() ? Stage::confirming
                                                                                            : Stage::settled;
    }
    default: follow(setting, kernel_, report); return Stage::settled;
  }
}

double Tuner::Arm::promise() const { return seconds > 0 ? (finds + nearness * finds_per_near_miss) / seconds : 0; }

void Tuner::Arm::remember(const BatchReport& report, double near_misses) {
  record.iterations += report.instances;
  record.forbidden += report.forbidden;
  const std::uint64_t new_finds = report.forbidden + report.stuck;
  // No finds where many were due is not bad luck.
  const bool has_window_moved = new_finds == 0 && rate() * report.seconds > finds_to_remember;
  double kept = finds > finds_to_remember || batches > batches_to_remember ? fading : 1;
  // The earlier batches had other timing, as a newcomer's always did.
  if (has_window_moved || stage != Stage::settled) kept = kept_of_other_timing;
  // A pause by the scheduler says nothing about the setting.
  const double longest =
      stage == Stage::settled && batches > 1 ? longest_believable_batch * seconds / batches : report.seconds;
  finds = finds * kept + static_cast<double>(new_finds);
  nearness = nearness * kept + near_misses;
  seconds = seconds * kept + std::max(1e-9, std::min(report.seconds, longest));
  batches = batches * kept + 1;
}

void Tuner::learn(const BatchReport& report) {
  Arm& arm = arms_[current_];
  arm.remember(report, nearness_.learn(report));
  arm.stage = steer(arm, report);
  // Fences make a burst longer than its twin's was; without more time, the threads would drift apart.
  int& period = arm.record.setting.period;
  if (current_ < inherited_ && report.forbidden == 0 && report.late > report.instances / 2)
    period = std::min(period + period / parts_in_period_step, longest_period_ns);
  if (arm.stage == Stage::settled) best_ = std::ranges::max_element(arms_, {}, &Arm::rate) - arms_.begin();
}

double Tuner::best_rate() const { return arms_[best_].finds >= convincing_finds ? arms_[best_].rate() : 0; }

void Tuner::add_fruitful(std::vector<SettingRecord>& records) const {
  for (const Arm& arm : arms_)
    if (arm.record.forbidden > 0) records.push_back(arm.record);
}

std::uint64_t Tuner::iterations_under_inherited() const {
  std::uint64_t iterations = 0;
  for (std::size_t arm = 0; arm < inherited_; ++arm) iterations += arms_[arm].record.iterations;
  return iterations;
}

}  // namespace fenceline::hardware
