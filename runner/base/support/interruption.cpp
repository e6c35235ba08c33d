#include "base/support/interruption.hpp"

#include <poll.h>
#include <unistd.h>

#include <array>
#include <cerrno>

namespace fenceline::inline base {

namespace {

// The signal may go to another thread, so a wait cannot count on being woken by it.
constexpr int milliseconds_between_looks = 50;

const std::atomic<bool>* watched_flag = nullptr;

}  // namespace

void watch_for_interruption(const std::atomic<bool>& flag) { watched_flag = &flag; }

bool is_interrupted() { return watched_flag && *watched_flag; }

bool read_unless_interrupted(int descriptor, std::string& bytes, std::size_t limit) {
  std::array<char, 16384> chunk;
  while (bytes.size() <= limit) {
    if (is_interrupted()) {
      errno = EINTR;
      return false;
    }
    pollfd wanted{descriptor, POLLIN, 0};
    if (poll(&wanted, 1, milliseconds_between_looks) <= 0) continue;
    const ssize_t got = read(descriptor, chunk.data(), chunk.size());
    if (got == 0) break;
    if (got < 0 && errno != EINTR && errno != EAGAIN) return false;
    if (got > 0) bytes.append(chunk.data(), static_cast<std::size_t>(got));
  }
  return true;
}

}  // namespace fenceline::inline base
