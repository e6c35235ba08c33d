// What the graph search needs from a model that judges whole executions.
#pragma once

#include <optional>
#include <utility>

#include "checker/search/execution.hpp"

namespace fenceline::checker {

// When a write can take effect before an earlier read of its thread. It may admit too much, never too little: the
// axioms have the last word. `acquired` says that the read, or a fence since, acquires.
struct LoadBuffering {
  // `op` is the read itself, or a fence after it.
  bool (*holds_back_all)(const Op& read, const Op& op, bool acquired);
  bool (*holds_back)(const Op& write, bool acquired);
  bool keeps_dependencies;  // so it holds back every write that depends on the read
};

using Race = std::pair<EventId, EventId>;

// Invariant: `consistent` accepts every prefix of an execution that it accepts.
struct Axioms {
  bool (*consistent)(const Graph&);
  const LoadBuffering* load_buffering = nullptr;             // null: never
  std::optional<Race> (*find_race)(const Graph&) = nullptr;  // for a language
  Relation (*kept_in_order)(const Graph&) = nullptr;  // the part of program order that it keeps, if dependencies count
  bool accepts_interleavings = true;                  // whatever the machine without buffers does
  bool races_show_in_a_prefix = true;                 // no later event can order two earlier ones
  // A thread may read its own read-modify-write before the read of that has happened.
  bool forwards_updates = false;
};

}  // namespace fenceline::checker
