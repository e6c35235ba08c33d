// Lets whatever waits for a pipe or for another program give up on Ctrl-C.
#pragma once

#include <atomic>

namespace fenceline::inline base {

// The flag must outlive every wait. Until one is given, nothing is ever interrupted.
void watch_for_interruption(const std::atomic<bool>& flag);
bool is_interrupted();
// False, with errno set, if it is interrupted first.
bool wait_for_input(int descriptor);

}  // namespace fenceline::inline base
