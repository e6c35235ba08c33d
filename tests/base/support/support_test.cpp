// Errors and widths.
#include "base/support/errors.hpp"
#include "base/support/process.hpp"
#include "harness.hpp"

namespace fenceline {
namespace {

TEST(Errors, TheStatusFollowsFromTheType) {
  EXPECT_EQ(exit_status_of(BadInput("")), 2);
  EXPECT_EQ(exit_status_of(OverLimit("")), 2);
  EXPECT_EQ(exit_status_of(EnvironmentError("")), 2);
  EXPECT_EQ(exit_status_of(OwnBug("")), 70);
  EXPECT_EQ(exit_status_of(std::out_of_range("")), 70);
}

TEST(Errors, BadInputKnowsItsPlace) {
  try {
    parsed("C t\n{}\nP0() { ? }");
    FAIL() << "it was read";
  } catch (const BadInput& error) {
    EXPECT_EQ(place_text(error.place), "test.litmus:3:8");
  }
}

TEST(Errors, AssertionsAreOnAndKeepTheirTypeAcrossAFork) {
  const auto broken = [] {
    FENCELINE_ASSERT(std::string("one") == "two");
    return std::string();
  };
  EXPECT_THROW(broken(), OwnBug);
  EXPECT_THROW(run_isolated(broken), std::logic_error);
  EXPECT_THROW(run_isolated([]() -> std::string { throw OverLimit("too much"); }), OverLimit);
}

TEST(Widths, CountTerminalColumns) {
  EXPECT_EQ(display_width("plain"), 5U);
  EXPECT_EQ(display_width("née"), 3U);
  EXPECT_EQ(display_width("x漢字"), 5U);
}

}  // namespace
}  // namespace fenceline
