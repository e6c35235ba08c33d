// Prints the forbidden outcomes a second of SB written with the library: with int fields, then with bool fields.
#include <atomic>
#include <fenceline/fenceline.hpp>
#include <iostream>

template <class Field>
double rate() {
  struct Flags {
    std::atomic<Field> x, y;
    Field r0, r1;
  };
  constexpr auto relaxed = std::memory_order_relaxed;
  const auto histogram = fenceline::run<Flags>(
      {.forbidden = {0, 0}, .time = std::chrono::milliseconds(500)}, [](Flags& f) { return std::pair(f.r0, f.r1); },
      [](Flags& f) {
        f.x.store(Field{1}, relaxed);
        f.r0 = f.y.load(relaxed);
      },
      [](Flags& f) {
        f.y.store(Field{1}, relaxed);
        f.r1 = f.x.load(relaxed);
      });
  return static_cast<double>(histogram.count({0, 0})) / histogram.seconds;
}

int main() { std::cout << rate<int>() << " " << rate<bool>() << "\n"; }
