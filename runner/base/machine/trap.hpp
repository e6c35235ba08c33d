// Surviving a bad pointer.
#pragma once

#include <cstdint>

namespace fenceline::inline base {

enum class Trap : std::uint8_t { none, null_address, other };

// Calls the function, and returns early if the processor traps in it. No destructor runs then. The first call installs
// signal handlers for good, so it belongs in a process of its own.
Trap call_catching_traps(void (*function)(void*), void* argument);

}  // namespace fenceline::inline base
