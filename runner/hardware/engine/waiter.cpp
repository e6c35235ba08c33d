#include "hardware/engine/waiter.hpp"

#include <algorithm>
#include <bit>
#include <thread>

namespace fenceline::hardware {
namespace {

static_assert(abi::max_instances <= UINT16_MAX);

// An ordinary wait for a lock ends within this many calls, and should not be disturbed by our traffic.
constexpr unsigned quiet_calls = 24;
// Roughly: a call comes after some dozens of rounds, and publishes a line.
constexpr double seconds_between_calls = 100e-9;
// One beat may have been under way already, and the compiler may move a load across our call.
constexpr std::uint32_t beats_to_be_sure = 3;
// Nested loops with a longer cycle are left to the watch for hung threads.
constexpr unsigned longest_cycle_sought = 1 << 16;

}  // namespace

void Waiter::begin_batch(int thread, CpuUse use, abi::Frame& frame) {
  use_ = use;
  thread_ = thread;
  reach(0);
  frame.waiter = this;
  frame.wait = [](void* self, unsigned instance, unsigned long long signature) {
    return static_cast<Waiter*>(self)->wait(instance, signature);
  };
}

void Waiter::reach(unsigned instance) {
  status_ = {static_cast<std::uint16_t>(instance), status_.spell, 0};
  calls_ = 0;
  publish();
}

// Sequentially consistent, so that whoever reads it also sees what the test has written so far.
void Waiter::publish() { board_.slots[thread_].status.store(std::bit_cast<std::uint64_t>(status_)); }

Waiter::Status Waiter::status_of(int thread) const { return std::bit_cast<Status>(board_.slots[thread].status.load()); }

bool Waiter::someone_is_behind() const {
  for (int thread = 0; thread < board_.threads; ++thread)
    if (thread != thread_ && status_of(thread).instance <= status_.instance) return true;
  return false;
}

bool Waiter::nobody_can_move() {
  bool unchanged = watching_;
  bool long_enough = true;
  std::array<Status, max_threads> now{};
  watching_ = false;
  for (int thread = 0; thread < board_.threads; ++thread) {
    const Status status = now[thread] = status_of(thread);
    const Status before = first_seen_[thread];
    if (status.instance > status_.instance) {
      unchanged &= before.instance > status_.instance;
      continue;
    }
    if (status.instance < status_.instance || status.beats == 0) return false;
    unchanged &= before.instance == status.instance && before.spell == status.spell;
    long_enough &= status.beats >= before.beats + beats_to_be_sure;
  }
  watching_ = true;
  if (!unchanged) first_seen_ = now;
  return unchanged && long_enough;
}

// Nested loops show several signatures in turn. Waiting twice as long each time finds a cycle of any length.
bool Waiter::comes_back(unsigned long long signature) {
  const bool is_first = calls_++ == 0;
  if (!is_first && signature == anchor_) {
    calls_since_beat_ = 0;
    return true;
  }
  if (!is_first && ++calls_since_beat_ < longest_cycle_) return false;
  longest_cycle_ = is_first ? 1 : std::min(2 * longest_cycle_, longest_cycle_sought);
  anchor_ = signature;
  calls_since_beat_ = 0;
  ++status_.spell;
  status_.beats = 0;
  watching_ = false;
  return false;
}

bool Waiter::wait(unsigned instance, unsigned long long signature) {
  if (instance != status_.instance) calls_ = 0;
  status_.instance = static_cast<std::uint16_t>(instance);
  const bool idle = comes_back(signature);
  if (calls_ <= quiet_calls && use_ != CpuUse::shared && !has_seen_deadlock_) return false;

  status_.beats += idle;
  publish();
  if (__atomic_load_n(&board_.stuck[instance], __ATOMIC_RELAXED) || board_.abandoned) return true;
  if (idle && nobody_can_move()) {
    __atomic_store_n(&board_.stuck[instance], stuck_mark, __ATOMIC_RELAXED);
    return has_seen_deadlock_ = true;
  }
  // A loop that runs on by itself is not dropped, so that it gets reported as endless.
  if (board_.hurry && someone_is_behind()) return board_.abandoned = true;
  if (use_ != CpuUse::own && way_to_wait(use_, calls_ * seconds_between_calls) != Wait::spin && someone_is_behind())
    std::this_thread::yield();
  return false;
}

}  // namespace fenceline::hardware
