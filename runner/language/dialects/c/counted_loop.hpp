// Recognises loops such as `for (int i = 0; i < 2; i++)`. Written out round by round, they tell the graph search
// when a thread has made its last write, which spares it most of its dead ends.
#pragma once

#include <optional>

#include "language/ir/test.hpp"

namespace fenceline::language {

// How often the loop goes round, if the statement before it and constants decide that, and it is at most `most`.
std::optional<int> counted_rounds(const Thread& thread, const Statement& before, const Statement& loop, int most);

}  // namespace fenceline::language
