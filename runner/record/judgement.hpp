// The grounds of a verdict, which report/ puts into words.
#pragma once

#include <cstdint>

#include "base/support/text.hpp"
#include "record/prediction.hpp"

namespace fenceline::record {

struct Judgement {
  enum class Ground : std::uint8_t {
    outside_model,
    happened,
    follows_bad_pointer,
    promised,
    promised_but_stuck,
    hidden,
    hidden_but_stuck,
    model_in_doubt,
    emulated,
    time_sliced,
    no_overlap,
    missed,
    // Only in a comparison.
    happened_in_several_runs,
    withdrawn_for_deadlock,
  };
  // What stands between the test and the processor, and so may be at fault too.
  enum class Layer : std::uint8_t { compiler, emulator, browser };

  Ground ground = Ground::missed;
  std::string promise;    // the model that promises the test's behaviour
  std::string processor;  // and this processor's
  Prediction in_doubt;
  Layer layer = Layer::compiler;

  std::uint64_t forbidden = 0;
  std::uint64_t stuck = 0;
  std::uint64_t bad_dereferences = 0;
  int runs = 1;
  bool needs_no_reordering = false;
  bool model_deadlocks = false;
  bool undefined = false;
  std::string fault;

  // States that the machine showed.
  Strings impossible;        // the promise rules them out
  Strings not_found;         // its search was cut short before them
  Strings beyond_processor;  // they take the compiler's help
};

}  // namespace fenceline::record
