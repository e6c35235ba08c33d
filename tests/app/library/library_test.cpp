#include <atomic>
#include <fenceline/gtest.hpp>
#include <thread>

#include "base/machine/topology.hpp"

namespace {

const auto nothing = [](auto& /*state*/) {};
const auto itself = [](int state) { return state; };

std::atomic<long> alive;

struct Allocating {
  Allocating() { ++alive; }
  Allocating(const Allocating&) = delete;
  Allocating& operator=(const Allocating&) = delete;
  ~Allocating() { --alive; }
  std::vector<int> left, right;
};

TEST(Library, TakesArgumentsPredicatesAndMutableLambdas) {
  struct Counter {
    int start;
  };
  const auto histogram = fenceline::run<Counter>(
      {.iterations = 1'000'000'000,
       .forbidden_any = {{1}},
       .forbidden_if = [](const fenceline::Values& values) { return values[0] == 8; },
       .stop_at_first = true},
      fenceline::built_with(7), [](Counter& c) mutable { return c.start; },
      [calls = 0](Counter& c) mutable { c.start += ++calls == 100; });
  EXPECT_EQ(histogram.forbidden_count, 1U);
  EXPECT_LT(histogram.iterations, 1'000'000U);
  EXPECT_FALSE(fenceline::never(histogram));
}

TEST(Library, SaysWhenAZeroMeansLittle) {
  const int cpu = fenceline::load_topology().cpus.front().number;
  const auto idle = [](int& /*state*/) {};
  const auto histogram = fenceline::run<int>(
      {.forbidden = {1}, .iterations = 100, .cpus = {cpu, cpu}}, [](int state) { return state; }, idle, idle);
  testing::internal::CaptureStderr();
  EXPECT_TRUE(fenceline::never(histogram));
  EXPECT_NE(testing::internal::GetCapturedStderr().find("hardly ever ran at the same time"), std::string::npos);
  EXPECT_FALSE(fenceline::never_strictly(histogram));
}

// This file is built with -O0.
TEST(Library, AnUnoptimisedTestIsNoEvidence) {
  const auto histogram = fenceline::run<int>({.forbidden = {1}, .iterations = 100}, itself, nothing);
  ASSERT_EQ(histogram.cautions.size(), 1U);
  EXPECT_NE(histogram.cautions[0].find("-O0"), std::string::npos);
  EXPECT_FALSE(fenceline::never_strictly(histogram));
}

TEST(Library, EachExecutionGetsAFreshStateWhichIsDestroyed) {
  const auto histogram = fenceline::run<Allocating>(
      {.iterations = 10'001}, [](Allocating& s) { return std::pair(s.left.size(), s.right.size()); },
      [](Allocating& s) { s.left.push_back(1); }, [](Allocating& s) { s.right.resize(s.right.size() + 300); });
  EXPECT_EQ(histogram.count({1, 300}), 10'001U);
  EXPECT_EQ(alive, 0);
}

TEST(Library, AnExceptionReachesTheCaller) {
  const auto throws = [](Allocating& /*state*/) { throw std::out_of_range("mine"); };
  EXPECT_THROW(fenceline::run<Allocating>(
                   {}, [](Allocating& s) { return s.left.size(); }, nothing, throws),
               std::out_of_range);
  EXPECT_EQ(alive, 0);
}

TEST(Library, AThreadThatNeverReturnsIsReported) {
  const auto sleeps = [](int& /*state*/) { std::this_thread::sleep_for(std::chrono::hours(1)); };
  EXPECT_THROW(fenceline::run<int>({.timeout = std::chrono::milliseconds(200)}, itself, nothing, sleeps),
               fenceline::Timeout);
}

TEST(Library, AFailedAssertionPrintsTheHistogram) {
  const auto histogram =
      fenceline::run<int>({.forbidden = {7}, .iterations = 1234}, itself, [](int& state) { state = 7; });
  const testing::AssertionResult result = fenceline::never(histogram);
  EXPECT_FALSE(result);
  EXPECT_NE(std::string(result.message()).find("1,234"), std::string::npos) << result.message();
  EXPECT_TRUE(fenceline::never(histogram, {8}));
  EXPECT_FALSE(fenceline::never(histogram, {8, 8})) << "an outcome of the wrong length can never appear";
}

TEST(Library, BadOptionsThrow) {
  EXPECT_THROW(fenceline::run<int>({.forbidden = {1, 2}}, itself, nothing), std::runtime_error);
  EXPECT_THROW(fenceline::run<int>({.cpus = {99999}}, itself, nothing), std::runtime_error);
}

}  // namespace
