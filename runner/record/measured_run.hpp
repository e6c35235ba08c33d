// A run as it comes from the machine and the models. report::saved gives the form that a file holds.
#pragma once

#include "record/best_setting.hpp"
#include "record/finding.hpp"
#include "record/judgement.hpp"
#include "record/record.hpp"

namespace fenceline::record {

struct MeasuredRun : RunRecord {
  std::optional<Judgement> judgement;  // a test of the library has no model to be held against
  std::optional<BestSetting> best_setting;
  std::optional<Finding> finding;
};

struct Measurements {
  Results so_far;  // the machine, and the runs of a file that was taken up
  std::vector<MeasuredRun> runs;
};

// What a user should hear of at once, while a run goes on.
struct Caution {
  enum class Kind : std::uint8_t {
    emulated,
    time_sliced,
    unpinned,
    small_quota,
    crowded,
    clocks_disagree,
    cannot_pause,
    bad_pointer,
    always_stuck,
    model_violated
  };

  Kind kind = Kind::emulated;
  const MachineRecord* machine = nullptr;
  const MeasuredRun* run = nullptr;  // for the last four kinds
  double quota = 0;                  // in CPUs
};

}  // namespace fenceline::record
