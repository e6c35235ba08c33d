// Built twice: with fenceline::fenceline it runs on this machine's cores, and with fenceline::simulated on weak memory.
#include "handover_queue.hpp"

TEST(Queue, OnlySimulationFindsTheMissingRelease) {
  const fenceline::Histogram histogram = hand_over<std::memory_order_relaxed>();
  if (histogram.simulated) {
    EXPECT_FALSE(fenceline::never(histogram));
    EXPECT_EQ(histogram.failure, "data_race") << histogram.text;
    return;
  }
#if defined(__x86_64__)
  // Here a relaxed store and a release are the same instruction.
  EXPECT_TRUE(fenceline::never(histogram));
#else
  GTEST_SKIP() << "this processor may or may not show it:\n" << histogram.text;
#endif
}

TEST(Queue, TheConsumerNeverSeesAnUnwrittenSlot) {
  const fenceline::Histogram histogram = hand_over<std::memory_order_release>();
  EXPECT_TRUE(fenceline::never(histogram));
  EXPECT_EQ(histogram.count({42}) + histogram.count({-1}), histogram.iterations) << histogram.text;
}
