// The random draws that settings are made from.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <random>

namespace fenceline::hardware {

using Random = std::minstd_rand;

inline int below(Random& random, int limit) { return static_cast<int>(random() % static_cast<unsigned>(limit)); }
inline bool one_in(Random& random, int odds) { return below(random, odds) == 0; }

inline int scaled(Random& random, int value, int least, int most) {
  // Small steps to climb a hill, and large ones to get off a plain.
  constexpr std::array<double, 6> factors{0.5, 0.75, 0.88, 1.14, 1.33, 2};
  return std::clamp(static_cast<int>(std::lround(value * factors[below(random, factors.size())])), least, most);
}

}  // namespace fenceline::hardware
