// Chooses the setting for each batch, from how the earlier ones did.
//
// The tuner keeps some dozens of settings, its arms. Most batches go to the arm with the most finds a second. The rest
// try a random setting, or a small change to a good one. A newcomer gets only short batches, in which steering times
// it, and a full one if it then comes close to the best. Until something is found, the good arms are those with the
// most unusual near misses.
#pragma once

#include <cstdint>
#include <vector>

#include "hardware/engine/batch_report.hpp"
#include "hardware/engine/candidates.hpp"
#include "hardware/engine/setting.hpp"
#include "hardware/engine/steering.hpp"

namespace fenceline::hardware {

struct SettingRecord {
  Setting setting;
  std::uint64_t iterations = 0;
  std::uint64_t forbidden = 0;
};

// Invariant: the inherited settings stand first among the arms and are never dropped. Until something is found, they
// take turns with the newcomers.
class Tuner {
 public:
  // It tunes one form of the kernel, and takes only the inherited settings of that form.
  Tuner(const Kernel& kernel, const std::vector<Setting>& inherited, unsigned seed, bool is_paused = false);

  Setting choose();
  // Of the batch that ran with the last choice.
  void learn(const BatchReport& report);

  // Recent finds a second of the best arm; 0 if they may be luck.
  double best_rate() const;
  // Every setting that gave a forbidden outcome.
  void add_fruitful(std::vector<SettingRecord>& records) const;
  std::uint64_t iterations_under_inherited() const;

 private:
  // A newcomer passes through these in order, one batch each.
  enum class Stage : std::uint8_t { untimed, sweeping, closing_in, on_trial, confirming, settled };

  // Old batches fade, because what works changes from one moment to the next.
  struct Arm {
    SettingRecord record;
    Stage stage = Stage::settled;
    double finds = 0;
    double nearness = 0;
    double seconds = 0;
    double batches = 0;

    double rate() const { return seconds > 0 ? finds / seconds : 0; }
    double promise() const;
    void remember(const BatchReport& report, double near_misses);
  };

  std::size_t add(const Setting& setting, Stage stage);
  std::size_t add_near(std::size_t arm);
  std::size_t add_random();
  std::size_t pick();
  std::size_t good_arm();
  bool chance(double probability) { return std::bernoulli_distribution(probability)(random_); }
  Stage steer(Arm& arm, const BatchReport& report);

  const Kernel& kernel_;
  bool is_paused_;
  Random random_;
  Nearness nearness_;
  std::vector<Arm> arms_;
  std::size_t inherited_ = 0;
  std::size_t seeded_ = 0;
  std::size_t batches_ = 0;
  std::size_t blind_picks_ = 0;
  std::size_t current_ = 0;
  std::size_t best_ = 0;
};

}  // namespace fenceline::hardware
