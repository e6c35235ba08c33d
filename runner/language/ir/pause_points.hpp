// The places in a test at which a paused kernel may wait: one before each access.
#pragma once

#include <vector>

#include "language/ir/test.hpp"

namespace fenceline::language {

// Numbers each thread's accesses from 0, up to an equal share of `most`. Fences get no number, so every variant of a
// test is numbered alike. No point stands between an exclusive load and its store, which a pause there would fail.
Test with_pause_points(Test test, int most);
// For each of the thread's points, whether its access writes.
std::vector<bool> pause_points_of(const Thread& thread);

}  // namespace fenceline::language
