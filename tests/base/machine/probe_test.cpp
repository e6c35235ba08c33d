// The probes of the clock and of the caches, on stand-ins whose answers are known.
#include <gtest/gtest.h>

#include <chrono>

#include "base/machine/clock.hpp"
#include "base/machine/identity.hpp"
#include "base/machine/mechanisms.hpp"

namespace fenceline {
namespace {

// It counts at `hertz`, and moves `leap` ticks at once.
std::function<std::uint64_t()> clock_of(double hertz, std::uint64_t leap) {
  return [=, start = std::chrono::steady_clock::now()] {
    const double seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    return static_cast<std::uint64_t>(seconds * hertz) / leap * leap;
  };
}

TEST(Clock, NothingIsKeptFromOneMeasurementToTheNext) {
  EXPECT_NEAR(measure_clock(clock_of(24e6, 1)).ticks_per_second, 24e6, 24e6 / 10);
  EXPECT_NEAR(measure_clock(clock_of(1e9, 42)).ticks_per_second, 1e9, 1e9 / 10);
}

TEST(Clock, TheLeapOfACoarseClockIsMeasured) {
  const ClockFacts coarse = measure_clock(clock_of(1e9, 50'000));
  EXPECT_EQ(coarse.leap, 50'000U);
  EXPECT_NEAR(coarse.ticks_per_second, 1e9, 1e9 / 10);
}

TEST(Mechanisms, AFlushThatDoesNothingIsFoundOut) {
  EXPECT_FALSE(evicts([](void* /*line*/) {}));
}

#if defined(__x86_64__)
TEST(Mechanisms, OnX86AFlushEvictsAndOnlyAStreamingStoreIsOvertaken) {
  if (!identify_machine().emulator.empty()) GTEST_SKIP() << "an emulator has no caches";
  EXPECT_TRUE(working_mechanisms().flush_evicts);
#if defined(__has_feature)
#if __has_feature(address_sanitizer)
  GTEST_SKIP() << "the sanitizer's checks take longer than the stores that are timed";
#endif
#endif
  // One probe is a difference of two times, which a noisy moment can turn either way.
  const auto mostly_holds_back = [](LineOperation store) {
    constexpr int probes = 15;
    int held = 0;
    for (int probe = 0; probe < probes; ++probe) held += holds_back_later_stores(store, true);
    return held > probes / 2;
  };
  EXPECT_TRUE(mostly_holds_back([](void* line) { asm volatile("movl $1,8(%0)" ::"r"(line) : "memory"); }));
  EXPECT_FALSE(mostly_holds_back([](void* line) { asm volatile("movnti %1,8(%0)" ::"r"(line), "r"(1) : "memory"); }));
}
#endif

}  // namespace
}  // namespace fenceline
