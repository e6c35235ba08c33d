#include <atomic>
#include <fenceline/gtest.hpp>
#include <stdexcept>

namespace {

struct Flags {
  std::atomic<int> x, y;
  int r0, r1;
};

constexpr auto relaxed = std::memory_order_relaxed;
const auto both = [](Flags& f) { return std::pair(f.r0, f.r1); };

TEST(SimulatedLibrary, PutsTheTraceInTheMessage) {
  const auto histogram = fenceline::run<Flags>(
      {.forbidden = {1, 0}, .iterations = 2000}, both, [](Flags& f) { f.x.store(1, relaxed), f.y.store(1, relaxed); },
      [](Flags& f) { f.r0 = f.y.load(relaxed), f.r1 = f.x.load(relaxed); });
  EXPECT_EQ(histogram.iterations, 2000U);
  EXPECT_EQ(histogram.counts.size(), 4U);
  const std::string message = fenceline::never(histogram).message();
  for (const char* part : {"simulated_library_test.cpp:", "reads state.x = 0 (relaxed): stale"})
    EXPECT_NE(message.find(part), std::string::npos) << message;
}

TEST(SimulatedLibrary, ProvesUnlessItIsGivenACount) {
  const auto send = [](Flags& f) { f.x.store(1, relaxed), f.y.store(1, std::memory_order_release); };
  const auto receive = [](Flags& f) {
    while (f.y.load(std::memory_order_acquire) == 0) {
    }
    f.r1 = f.x.load(relaxed);
  };
  const auto proved = fenceline::run<Flags>({.forbidden = {0, 0}}, both, send, receive);
  EXPECT_TRUE(proved.exhaustive) << proved.text;
  EXPECT_NE(proved.text.find("proved: "), std::string::npos);
  EXPECT_EQ(proved.counts.size(), 1U);
  EXPECT_FALSE(fenceline::run<Flags>({.iterations = 100}, both, send, receive).exhaustive);
}

TEST(SimulatedLibrary, AProofAddsTheOutcomesThatTheSampleMissed) {
  const auto draw = [](std::atomic<int>& counter, int& drawn) {
    for (int i = 0; i < 6; ++i) drawn |= 1 << counter++;
  };
  const auto histogram = fenceline::run<Flags>(
      {.forbidden = {0b010110100110, 0b101001011001}}, both, [=](Flags& f) { draw(f.x, f.r0); },
      [=](Flags& f) { draw(f.x, f.r1); });
  // 12 choose 6.
  EXPECT_TRUE(!histogram.exhaustive || histogram.counts.size() == 924U);
  EXPECT_GT(histogram.forbidden_count, 0U);
}

TEST(SimulatedLibrary, ALostWakeUpNamesTheThread) {
  try {
    fenceline::run<Flags>(
        {}, both, [](Flags& f) { f.x = 1; }, [](Flags& f) { f.x.wait(0); });
    ADD_FAILURE() << "nobody notifies";
  } catch (const fenceline::Timeout& timeout) {
    EXPECT_NE(std::string(timeout.what()).find("P1"), std::string::npos) << timeout.what();
  }
}

TEST(SimulatedLibrary, RethrowsAndCanRunAgain) {
  EXPECT_THROW(fenceline::run<Flags>({}, both, [](Flags&) { throw std::range_error("mine"); }), std::range_error);
  EXPECT_EQ(fenceline::run<Flags>({.iterations = 5}, both, [](Flags& f) { f.r0 = 300; }).count({300, 0}), 5U);
}

TEST(SimulatedLibrary, AThreadMayLeaveByPthreadExit) {
  const auto leave = [](Flags& flags) {
    flags.r0 = 7;
    pthread_exit(nullptr);
  };
  EXPECT_EQ(fenceline::run<Flags>({.iterations = 5}, both, leave).count({7, 0}), 5U);
}

}  // namespace
