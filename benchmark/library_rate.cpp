// Prints the forbidden outcomes a second of SB written with the library.
#include <atomic>
#include <fenceline/fenceline.hpp>
#include <iostream>

struct Flags {
  std::atomic<int> x, y;
  int r0, r1;
};

int main() {
  constexpr auto relaxed = std::memory_order_relaxed;
  const auto histogram = fenceline::run<Flags>(
      {.forbidden = {0, 0}, .time = std::chrono::milliseconds(500)}, [](Flags& f) { return std::pair(f.r0, f.r1); },
      [](Flags& f) {
        f.x.store(1, relaxed);
        f.r0 = f.y.load(relaxed);
      },
      [](Flags& f) {
        f.y.store(1, relaxed);
        f.r1 = f.x.load(relaxed);
      });
  std::cout << static_cast<double>(histogram.count({0, 0})) / histogram.seconds << "\n";
}
