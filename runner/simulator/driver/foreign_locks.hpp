// Locks in libraries that were compiled elsewhere. Abseil's announces itself to ThreadSanitizer only when it is built
// for it, which no packaged copy is, so the linker puts an announcement around each call.
#pragma once

#include "base/support/text.hpp"

namespace fenceline::simulator {

struct LockWrappers {
  std::string source;  // in C; empty if none is needed
  Strings link_flags;
};

// For the calls in a program's assembly whose functions it does not define.
LockWrappers wrappers_for_foreign_locks(std::string_view assembly);

}  // namespace fenceline::simulator
