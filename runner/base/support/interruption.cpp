#include "base/support/interruption.hpp"

#include <poll.h>

#include <cerrno>

namespace fenceline::inline base {

namespace {

// The signal may go to another thread, so a wait cannot count on being woken by it.
constexpr int milliseconds_between_looks = 50;

const std::atomic<bool>* watched_flag = nullptr;

}  // namespace

void watch_for_interruption(const std::atomic<bool>& flag) { watched_flag = &flag; }

bool is_interrupted() { return watched_flag && *watched_flag; }

bool wait_for_input(int descriptor) {
  for (pollfd wanted{descriptor, POLLIN, 0}; !is_interrupted();)
    if (poll(&wanted, 1, milliseconds_between_looks) > 0) return true;
  errno = EINTR;
  return false;
}

}  // namespace fenceline::inline base
