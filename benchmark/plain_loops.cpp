// What SB and Peterson's lock cost as plain loops, with nothing of fenceline's. It is the yardstick for shared_cost_ns.
#include <array>
#include <atomic>
#include <chrono>
#include <cstdio>
#include <thread>

namespace {

using Clock = std::chrono::steady_clock;

struct alignas(128) Line {
  std::atomic<int> value{0};
};

std::array<Line, 2> flags;
Line turn;
Line counter;

template <bool is_fenced>
void store_buffering(int self) {
  flags[self].value.store(1, std::memory_order_relaxed);
  if (is_fenced) std::atomic_thread_fence(std::memory_order_seq_cst);
  flags[1 - self].value.load(std::memory_order_relaxed);
}

void peterson(int self) {
  flags[self].value = 1;
  turn.value = 1 - self;
  while (flags[1 - self].value == 1 && turn.value != self) {
  }
  counter.value.store(counter.value.load(std::memory_order_relaxed) + 1, std::memory_order_relaxed);
  flags[self].value = 0;
}

// For one round of one thread.
template <void (*round)(int)>
double nanoseconds() {
  for (Line& flag : flags) flag.value = 0;
  const Clock::time_point start = Clock::now() + std::chrono::milliseconds(5);
  const std::chrono::milliseconds length(30);
  std::array<double, 2> rounds{};
  const auto go_round = [&](int self) {
    constexpr int rounds_at_once = 512;
    while (Clock::now() < start) {
    }
    for (; Clock::now() < start + length; rounds[self] += rounds_at_once)
      for (int i = 0; i < rounds_at_once; ++i) round(self);
  };
  std::thread other(go_round, 1);
  go_round(0);
  other.join();
  return std::chrono::duration<double, std::nano>(length).count() * 2 / (rounds[0] + rounds[1]);
}

}  // namespace

int main() {
  const double bare = nanoseconds<store_buffering<false>>();
  const double fenced = nanoseconds<store_buffering<true>>();
  std::printf("%f %f %f\n", bare, fenced, nanoseconds<peterson>());
}
