// Models that judge a whole execution. Each also accepts every prefix of an execution that it accepts.
#pragma once

#include <optional>
#include <utility>

#include "model/execution.hpp"

namespace fenceline {

// Whether a write can take effect before an earlier read of its thread, and what stops it.
enum class LoadBuffering : std::uint8_t { never, unless_acquired, unless_acquired_and_released };

using Race = std::pair<int, int>;

struct Axioms {
  bool (*consistent)(const Graph&);
  LoadBuffering load_buffering = LoadBuffering::never;
  std::optional<Race> (*find_race)(const Graph&) = nullptr;  // for a language
  Relation (*kept_in_order)(const Graph&) = nullptr;         // for a processor: the part of program order that it keeps
};

extern const Axioms rc11_axioms;
extern const Axioms cpp_axioms;
extern const Axioms armv8_axioms;
extern const Axioms armv8_rcpc_axioms;

}  // namespace fenceline
