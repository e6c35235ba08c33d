#include <atomic>
#include <fenceline/gtest.hpp>

struct Flags {
  std::atomic<int> x, y;
  int r0, r1;
};

TEST(StoreBuffering, SeqCstNeverLetsBothReadZero) {
  const auto observe = [](Flags& f) { return std::pair(f.r0, f.r1); };
  const auto first = [](Flags& f) { f.x = 1, f.r0 = f.y; };
  const auto second = [](Flags& f) { f.y = 1, f.r1 = f.x; };
  const auto histogram = fenceline::run<Flags>({.forbidden = {0, 0}}, observe, first, second);
  EXPECT_TRUE(fenceline::never(histogram));
}
