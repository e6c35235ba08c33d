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
