// Lets whatever waits for a pipe or for another program give up on Ctrl-C.
#pragma once

#include <atomic>
#include <string>

namespace fenceline::inline base {

// The flag must outlive every wait. Until one is given, nothing is ever interrupted.
void watch_for_interruption(const std::atomic<bool>& flag);
bool is_interrupted();
// As read_all, but it also gives false once it is interrupted.
bool read_unless_interrupted(int descriptor, std::string& bytes, std::size_t limit);

}  // namespace fenceline::inline base
