// What a failing execution did, written down when it is run for the last time.
#pragma once

#include <optional>

#include "simulator/runtime/fiber.hpp"
#include "simulator/runtime/weak_memory.hpp"

namespace fenceline::simulator {

// DWARF's numbers.
#if defined(__x86_64__)
constexpr int frame_register = 6;
constexpr int stack_register = 7;
#elif defined(__aarch64__)
constexpr int frame_register = 29;
constexpr int stack_register = 31;
#else
constexpr int frame_register = 8;
constexpr int stack_register = 2;
#endif

struct Frame {
  Address code = 0;  // within the call
  Address stack_pointer = 0;
  Address frame_pointer = 0;
  Address top = 0;  // DWARF's canonical frame address
};

// The calling fiber's, innermost first.
List<Frame> current_frames();

struct Event {
  enum class Kind : std::uint8_t {
    read,
    write,
    allocate,
    free,
    load,
    store,
    update,
    fence,
    lock,
    unlock,
    notify,
    wait,
    join,
    resume,
    time_out,
    wake_spuriously,
    fail
  };

  Kind kind = Kind::fail;
  Address address = 0;
  std::size_t size = 0;
  MemoryOrder order = MemoryOrder::relaxed;
  MemoryOrder written_order = MemoryOrder::relaxed;  // before any strengthening, and for success
  std::optional<MemoryOrder> written_failure_order;  // of a compare-exchange
  AtomicResult result;
  bool failed_spuriously = false;
  int other_thread = 0;
  std::uint64_t number = 0;
  int thread = 0;
  std::uint64_t context = 0;
  List<Frame> frames;
  std::optional<Frame> home;  // the frame that holds the address
};

inline std::optional<AtomicOperation> operation_of(Event::Kind kind) {
  switch (kind) {
    case Event::Kind::load: return AtomicOperation::load;
    case Event::Kind::store: return AtomicOperation::store;
    case Event::Kind::update: return AtomicOperation::update;
    case Event::Kind::fence: return AtomicOperation::fence;
    default: return std::nullopt;
  }
}

struct Trace {
  List<Event> events;
  List<Event> blocks;                 // allocations
  Map<std::uint64_t, bool> contexts;  // of the atomic operations among the events
};

}  // namespace fenceline::simulator
