// Tells a deadlock from a thread that is merely slow, with no clock: a paused thread can never look stuck.
#pragma once

#include <array>
#include <atomic>

#include "base/machine/processor.hpp"
#include "hardware/engine/kernel.hpp"
#include "hardware/engine/patience.hpp"

namespace fenceline::hardware {

// What the threads of one team tell each other from inside their loops.
struct WaitBoard {
  // A thread is idle while its loops keep coming back to one state, with nothing written. `spell` numbers its idle
  // stretches; `beats` counts the returns within one.
  struct Status {
    std::uint16_t instance = 0;
    std::uint16_t spell = 0;
    std::uint32_t beats = 0;  // 0: not idle
  };
  struct alignas(line_pair_size) Slot {
    std::atomic<std::uint64_t> status{0};
  };

  std::array<Slot, max_threads> slots;
  int threads = 0;
  unsigned char* stuck = nullptr;      // a mark for each instance
  std::atomic<bool> hurry{false};      // time is up: waiting threads may drop the batch
  std::atomic<bool> abandoned{false};  // and one has
};

// Invariant: an instance is marked stuck only when every thread has finished it or is idle in it, and each idle one
// has gone on idling for whole beats after all were seen so. No thread could then be the first to write again.
class Waiter {
 public:
  explicit Waiter(WaitBoard& board) : board_(board) {}

  void begin_batch(int thread, CpuUse use, abi::Frame& frame);
  // Says that this thread is done with all earlier instances. It must, before it waits anywhere but in the test.
  void reach(unsigned instance);

 private:
  using Status = WaitBoard::Status;

  bool wait(unsigned instance, unsigned long long signature);
  bool comes_back(unsigned long long signature);
  bool nobody_can_move();
  bool someone_is_behind() const;
  Status status_of(int thread) const;
  void publish();

  WaitBoard& board_;
  CpuUse use_ = CpuUse::own;
  bool has_seen_deadlock_ = false;
  int thread_ = 0;
  Status status_;
  unsigned calls_ = 0;             // in this instance
  unsigned long long anchor_ = 0;  // the signature that a beat comes back to
  unsigned calls_since_beat_ = 0;
  unsigned longest_cycle_ = 1;  // after this many calls with no beat, the anchor moves on
  bool watching_ = false;
  std::array<Status, max_threads> first_seen_{};
};

}  // namespace fenceline::hardware
