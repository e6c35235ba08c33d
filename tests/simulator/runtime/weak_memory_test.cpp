// The runtime's memory and its race detector, driven directly: two threads, and no program.
#include "simulator/runtime/weak_memory.hpp"

#include <gtest/gtest.h>

#include <set>

#include "simulator/runtime/races.hpp"

namespace fenceline::simulator {
namespace {

using Readings = std::set<std::pair<int, int>>;
constexpr MemoryOrder relaxed = MemoryOrder::relaxed;

struct TwoThreads {
  explicit TwoThreads(std::uint64_t seed) : choices(seed, nullptr) {
    for (std::uint32_t slot = 0; slot < 2; ++slot) {
      threads[slot].slot = slot;
      threads[slot].now.clock.resize(2);
    }
  }

  int access(int thread, const AtomicAccess& how) {
    return static_cast<int>(memory.access(threads[thread], threads[thread].tick(), how).read);
  }
  int load(int thread, int& object, MemoryOrder order) {
    return access(thread, {address_of(&object), sizeof object, order});
  }
  void store(int thread, int& object, int value, MemoryOrder order) {
    access(thread,
           {address_of(&object), sizeof object, order, [](Word /*old*/, Word now) { return now; }, false, Word(value)});
  }
  int increment(int thread, int& object) {
    return access(
        thread, {address_of(&object), sizeof object, relaxed, [](Word old, Word step) { return old + step; }, true, 1});
  }

  Choices choices;
  WeakMemory memory{choices};
  std::array<ThreadViews, 2> threads;
  int x = 0;
  int y = 0;
};

template <class Scene>
Readings over_many_seeds(Scene scene) {
  Readings seen;
  for (std::uint64_t seed = 0; seed < 500; ++seed) {
    TwoThreads two(seed);
    seen.insert(scene(two));
  }
  return seen;
}

Readings message_passing(MemoryOrder sending, MemoryOrder receiving) {
  return over_many_seeds([&](TwoThreads& two) {
    two.store(0, two.x, 1, relaxed);
    two.store(0, two.y, 1, sending);
    const int flag = two.load(1, two.y, receiving);
    return std::pair(flag, two.load(1, two.x, relaxed));
  });
}

Readings store_buffering(MemoryOrder order, MemoryOrder fence) {
  return over_many_seeds([&](TwoThreads& two) {
    const auto enter = [&](int thread, int& own, int& other) {
      two.store(thread, own, 1, order);
      if (fence != relaxed) two.memory.fence(two.threads[thread], fence);
      return two.load(thread, other, order);
    };
    const int first = enter(0, two.x, two.y);
    return std::pair(first, enter(1, two.y, two.x));
  });
}

TEST(WeakMemory, AMessageNeedsBothReleaseAndAcquire) {
  EXPECT_EQ(message_passing(MemoryOrder::release, MemoryOrder::acquire), (Readings{{0, 0}, {0, 1}, {1, 1}}));
  EXPECT_TRUE(message_passing(MemoryOrder::release, relaxed).contains({1, 0}));
  EXPECT_TRUE(message_passing(relaxed, MemoryOrder::acquire).contains({1, 0}));
}

TEST(WeakMemory, OnlySeqCstStopsStoreBuffering) {
  EXPECT_TRUE(store_buffering(relaxed, MemoryOrder::acq_rel).contains({0, 0}));
  EXPECT_EQ(store_buffering(relaxed, MemoryOrder::seq_cst), (Readings{{0, 1}}));
  EXPECT_EQ(store_buffering(MemoryOrder::seq_cst, relaxed), (Readings{{0, 1}}));
}

TEST(WeakMemory, ReadsOfOneObjectNeverGoBack) {
  const Readings seen = over_many_seeds([](TwoThreads& two) {
    two.store(0, two.x, 1, relaxed);
    two.store(0, two.x, 2, relaxed);
    const int first = two.load(1, two.x, relaxed);
    return std::pair(first, two.load(1, two.x, relaxed));
  });
  EXPECT_EQ(seen, (Readings{{0, 0}, {0, 1}, {0, 2}, {1, 1}, {1, 2}, {2, 2}}));
}

TEST(WeakMemory, ALongHistoryKeepsItsFirstStoreAndItsOrder) {
  const Readings seen = over_many_seeds([](TwoThreads& two) {
    for (int value = 1; value <= 150; ++value) two.store(0, two.x, value, relaxed);
    const int first = two.load(1, two.x, relaxed);
    for (int value = 151; value <= 300; ++value) two.store(0, two.x, value, relaxed);
    return std::pair(first, two.load(1, two.x, relaxed));
  });
  EXPECT_EQ(seen.begin()->first, 0);
  for (const auto& [first, second] : seen) EXPECT_LE(first, second);
}

TEST(WeakMemory, AFenceMayRankBelowOneThatRanBeforeIt) {
  const Readings seen = over_many_seeds([](TwoThreads& two) {
    two.store(0, two.x, 1, relaxed);
    two.memory.fence(two.threads[0], MemoryOrder::seq_cst);
    two.store(1, two.y, 1, relaxed);
    two.memory.fence(two.threads[1], MemoryOrder::seq_cst);
    const int first = two.load(1, two.x, relaxed);
    return std::pair(first, two.load(0, two.y, relaxed));
  });
  EXPECT_EQ(seen, (Readings{{0, 1}, {1, 0}, {1, 1}}));
}

TEST(WeakMemory, NoUpdateIsLost) {
  const Readings seen = over_many_seeds([](TwoThreads& two) {
    two.increment(0, two.x);
    const int second = two.increment(1, two.x);
    return std::pair(second, two.x);
  });
  EXPECT_EQ(seen, (Readings{{1, 2}}));
}

TEST(RaceDetector, NeedsAWriteAPlainAccessSharedBytesAndNoOrder) {
  const auto races = [](Access first, Access second, Address offset, bool is_ordered) {
    TwoThreads two(0);
    RaceDetector detector;
    const auto never = [](Address /*address*/) { return false; };
    first.moment = two.threads[0].tick();
    detector.check(first, two.threads[0].now, 4096, 4, never);
    if (is_ordered) two.threads[1].now.join(two.threads[0].now);
    second.moment = two.threads[1].tick();
    return detector.check(second, two.threads[1].now, 4096 + offset, 4, never).rival.has_value();
  };
  const Access read;
  const Access write{.writes = true};
  const Access atomic_write{.writes = true, .is_atomic = true};
  EXPECT_TRUE(races(write, read, 3, false));
  EXPECT_TRUE(races(read, atomic_write, 0, false));
  EXPECT_FALSE(races(write, read, 4, false));
  EXPECT_FALSE(races(write, write, 0, true));
  EXPECT_FALSE(races(read, read, 0, false));
  EXPECT_FALSE(races(atomic_write, atomic_write, 0, false));
}

}  // namespace
}  // namespace fenceline::simulator
