#include <atomic>
#include <fenceline/gtest.hpp>

struct Flags {
  std::atomic<int> x, y;
  int r0, r1;
};

TEST(StoreBuffering, SeqCstNeverLetsBothReadZero) {
  const auto histogram = fenceline::run<Flags>(
      {.forbidden = {0, 0}}, [](Flags& f) { return std::pair(f.r0, f.r1); }, [](Flags& f) { f.x = 1, f.r0 = f.y; },
      [](Flags& f) { f.y = 1, f.r1 = f.x; });
  EXPECT_TRUE(fenceline::never(histogram));
}
