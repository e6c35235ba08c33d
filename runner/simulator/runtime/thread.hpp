// A simulated thread, and what it waits on.
#pragma once

#include "simulator/runtime/trace.hpp"

namespace fenceline::simulator {

using Nanoseconds = std::int64_t;
constexpr Nanoseconds second = 1'000'000'000;
constexpr Nanoseconds never = INT64_MAX;

struct Cleanup {
  void (*function)(void*) = nullptr;
  void* argument = nullptr;
};

struct Call {
  Address from = 0;
  std::uint64_t context = 0;  // a hash of this call and of those around it
};

struct Specific {
  void* value = nullptr;
  int times_destroyed = 0;
};

struct Thread : ThreadViews {
  enum class State : std::uint8_t { runnable, blocked, finished, gone };

  Fiber* fiber = nullptr;
  int number = 0;  // in the order of creation
  State state = State::runnable;
  bool is_detached = false;
  void* (*start)(void*) = nullptr;
  void* value = nullptr;  // its argument, and then its result
  List<Cleanup> cleanups;
  Map<unsigned, Specific> specifics;

  Address awaited = 0;
  Nanoseconds deadline = never;
  bool timed_out = false;
  std::int64_t priority = 0;
  unsigned spins = 0;               // operations in a row that told it nothing new
  std::uint64_t spin_places = 0;    // a bit for each place that those came from
  unsigned steps_since_change = 0;  // of an atomic; a loop that counts its spins never seems to spin
  unsigned accesses = 0;
  std::uint64_t last_wait = 0;    // an event
  std::uint64_t own_changes = 0;  // its part in the hash of all atomics
  Address foreign_lock = 0;       // whose unseen code it is in
  bool next_exchange_is_weak = false;
  bool failed_spuriously = false;

  // For telling a loop that cannot end.
  struct Watch {
    std::uint64_t anchor = 0;
    std::uint64_t steps = 0;
    std::uint64_t last_return = 0;
    unsigned returns = 0;
  } watch;

  // In a proof.
  Nanoseconds clock = 0;        // each thread has its own, which only its timeouts move
  std::size_t clock_depth = 0;  // of the call that first read it; it goes back to 0 when that returns
  std::uint64_t trail = 0;      // a hash of the results so far within this hook
  Address queued_on = 0;        // it is about to block there, and can be woken already
  bool was_queued = false;
  bool is_in_library_wait = false;
  bool waits_by_proxy = false;  // for the object of its last read
  std::pair<Span, Word> last_read;
  View woken_by;
  Address lowest_lent = UINTPTR_MAX;  // of its stack, to another thread

  List<Call> calls{Call{}};
  Address caller = 0;        // of the runtime
  Address stack_in_use = 0;  // from here up, the stack holds only what is the program's
  Address live_from = 0;     // below this, every frame of the program's own code has returned
  List<Frame> frames;        // at its last traced event

  bool waits_on(Address object) const { return queued_on == object || (state == State::blocked && awaited == object); }
};

// A mutex, a semaphore, a condition variable or the like.
struct SyncObject {
  View released;
  View released_by_readers;
  const Thread* owner = nullptr;
  const Thread* last_owner = nullptr;
  List<const Thread*> readers;
  unsigned count = 0;
  unsigned goal = 0;
};

// A use of one of those. A proof tries them in every order.
struct Turn {
  enum class Role : std::uint8_t { takes, gives_back, notifies, changes };
  enum class Need : std::uint8_t { nothing, no_holder, no_owner, permit };

  Address object = 0;
  Role role = Role::changes;
  Need need = Need::nothing;
  bool waits = true;  // until the need is met
  bool is_semaphore = false;
};

}  // namespace fenceline::simulator
