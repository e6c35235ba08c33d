// Whether every execution of a program was run, and if not, why not.
#pragma once

#include <optional>

#include "record/step.hpp"

namespace fenceline::record {

enum class ProofGap : std::uint8_t {
  none,
  not_asked,  // the budget was a count
  out_of_time,
  out_of_runs,
  long_execution,
  many_threads,
  large_block,
  mixed_sizes,
  reads_clock,
  randomness,
  long_timeout,  // it fails if one of those expires early
  unknown_call,
  unseen_code,
  allowed_race,
  all_discarded,
  does_not_repeat,
};

struct ProgramProof {
  ProofGap gap = ProofGap::not_asked;
  std::uint64_t executions = 0;  // all different
  std::uint64_t runs = 0;        // with those that were given up as needless
  double seconds = 0;
  std::uint64_t left_waiting = 0;   // executions in which threads still waited when the program ended
  std::string detail;               // of the gap: the name of a call
  std::vector<SourcePlace> places;  // likewise
  bool hides_outputs = false;       // the sample printed something else, as when threads print in another order

  bool is_complete() const { return gap == ProofGap::none; }
};

// A load, and a store that it could have read had a later store of its own thread gone first.
struct BufferingRace {
  SourcePlace load;
  SourcePlace store;
};

}  // namespace fenceline::record
