// Why a test goes wrong, or does not, as plain data. The record keeps it as the sentences made here.
#pragma once

#include "results/check.hpp"
#include "results/record.hpp"

namespace fenceline {

struct NamedAccess {
  int thread = 0;
  int line = 0;
  std::string location;
  bool is_read = false;
};

// The least that C needs to keep two accesses in order.
enum class Cure : std::uint8_t { acquire, release, acquire_and_release, seq_cst };

struct ReorderedPair {
  NamedAccess earlier;
  NamedAccess later;
  std::optional<Cure> cure;
};

struct Finding {
  enum class Kind : std::uint8_t { forbidden, deadlock, race, fault, unknown, ruled_out };
  // Where an overtaken store was meanwhile.
  enum class Delay : std::uint8_t { unspecified, in_store_buffer, on_its_way };

  Kind kind = Kind::unknown;
  Prediction prediction;      // of the model that was asked
  std::string witness_model;  // the same, or sc where that is enough
  std::string outcome;        // the witness's final state, the outcome that is ruled out, or the fault

  std::vector<ReorderedPair> reordered;
  Delay delay = Delay::unspecified;
  bool is_interleaving = false;
  std::vector<NamedAccess> accesses;  // the two that race, or those at which threads wait
  Strings repair;                     // what `fix` would change

  std::string model_keeps;
  Strings ordering_lines;  // that rule the outcome out
  bool needs_every_line = false;
};

// Without the steps.
Explanation explanation_of(const Finding& finding);

Explanation explanation_of_starvation(std::string_view model, const StarvationAnswer& answer, int victim);

}  // namespace fenceline
