// Peterson's lock as a class. With release and acquire it looks right, and loses increments; seq_cst repairs it.
#include <array>
#include <atomic>
#include <thread>

#include "machine.hpp"

namespace {

template <std::memory_order store_order, std::memory_order load_order>
class PetersonLock {
 public:
  void lock(int me) {
    wants_[me].store(true, store_order);
    turn_.store(1 - me, store_order);
    // Yielding lets the other thread on, if it needs this CPU.
    for (int spins = 1; wants_[1 - me].load(load_order) && turn_.load(load_order) != me; ++spins)
      if (spins % 4096 == 0) std::this_thread::yield();
  }
  void unlock(int me) { wants_[me].store(false, std::memory_order_release); }

 private:
  std::array<std::atomic<bool>, 2> wants_{};
  std::atomic<int> turn_{0};
};

using BrokenLock = PetersonLock<std::memory_order_release, std::memory_order_acquire>;
using FixedLock = PetersonLock<std::memory_order_seq_cst, std::memory_order_seq_cst>;

template <class Lock, int additions>
struct Counter {
  Lock lock;
  int value = 0;

  void add(int me) {
    for (int i = 0; i < additions; ++i) {
      lock.lock(me);
      value = value + 1;
      lock.unlock(me);
    }
  }
};

// Observes whether an increment was lost.
template <class Lock, int additions>
fenceline::Histogram count_together(fenceline::Options options) {
  using Shared = Counter<Lock, additions>;
  options.forbidden = {true};
  options.timeout = std::chrono::minutes(2);
  return fenceline::run<Shared>(
      options, [](Shared& c) { return c.value != 2 * additions; }, [](Shared& c) { c.add(0); },
      [](Shared& c) { c.add(1); });
}

TEST(PetersonLock, BrokenLosesAnIncrement) {
  if (!threads_can_overlap()) GTEST_SKIP() << "it needs two real CPUs";
  EXPECT_FALSE(fenceline::never(until_it_fails([] { return count_together<BrokenLock, 1>({}); })));
}

TEST(PetersonLock, FixedLosesNone) { EXPECT_TRUE(fenceline::never(count_together<FixedLock, 1>({}))); }

// The classic demonstration: each thread adds a million, and the total should be two million.
TEST(PetersonLock, BrokenFallsShortOfTwoMillion) {
  if (!threads_can_overlap()) GTEST_SKIP() << "it needs two real CPUs";
  EXPECT_FALSE(
      fenceline::never(until_it_fails([] { return count_together<BrokenLock, 1'000'000>({.iterations = 2}); })));
}

TEST(PetersonLock, FixedReachesTwoMillion) {
  if (!threads_can_overlap()) GTEST_SKIP() << "it needs two real CPUs";
  EXPECT_TRUE(fenceline::never(count_together<FixedLock, 1'000'000>({.iterations = 2})));
}

}  // namespace
