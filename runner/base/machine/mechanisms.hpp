// Which of the engine's ways to slow an access down have any effect on this processor.
#pragma once

namespace fenceline::inline base {

struct Mechanisms {
  bool flush_evicts = true;  // a flushed line must come from memory again
  bool stores_queue = true;  // a store that misses the cache holds back the stores after it

  // A hold is a store to a line that was just flushed.
  bool can_hold() const { return flush_evicts && stores_queue; }
};

using LineOperation = void (*)(void* line);

// Each times the operation on lines of its own, in about a millisecond.
bool evicts(LineOperation flush);
// `store` is the one that misses. True also if no line could be made to miss, since nothing is then known.
bool holds_back_later_stores(LineOperation store, bool can_flush);

// It probes them once.
Mechanisms working_mechanisms();

}  // namespace fenceline::inline base
