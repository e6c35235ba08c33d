// Chooses the setting for each batch, from how the earlier ones did.
#pragma once

#include <vector>

#include "engine/setting.hpp"

namespace fenceline {

struct BatchReport {
  std::uint64_t instances = 0;
  std::uint64_t forbidden = 0;
  std::uint64_t stuck = 0;
  std::uint64_t overlapped = 0;
  std::uint64_t late = 0;  // instances in bursts that missed their deadline
  double seconds = 0;
};

struct SettingRecord {
  Setting setting;
  std::uint64_t iterations = 0;
  std::uint64_t forbidden = 0;
};

// Invariant: the inherited settings stand first among the arms and are never dropped. Until something is found, they
// get every other batch.
class SettingSearch {
 public:
  SettingSearch(const Kernel& kernel, const std::vector<Setting>& inherited, unsigned seed);

  const Setting& choose();
  // Of the batch that ran with the last choice.
  void learn(const BatchReport& report);

  // Most forbidden outcomes first; none that gave none.
  std::vector<SettingRecord> most_fruitful(std::size_t count) const;
  std::uint64_t iterations_under_inherited() const;

 private:
  // Old batches fade, because what works changes from one moment to the next.
  struct Arm {
    SettingRecord record;
    double finds = 0;
    double seconds = 0;

    double rate() const { return seconds > 0 ? finds / seconds : 0; }
  };

  std::size_t add(const Setting& setting);
  std::size_t pick();
  std::size_t good_arm();

  const Kernel& kernel_;
  Random random_;
  std::vector<Arm> arms_;
  std::size_t inherited_;
  std::size_t seeded_ = 0;
  std::size_t batches_ = 0;
  std::size_t current_ = 0;
  std::size_t best_ = 0;
};

}  // namespace fenceline
