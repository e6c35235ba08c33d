// The ways in which a C test's ordering can be strengthened or weakened, one at a time.
#pragma once

#include <vector>

#include "checker/search/vocabulary.hpp"

namespace fenceline::checker {

struct Edit {
  enum class Kind : std::uint8_t {
    order,  // an access, or a fence that is there already, gets at least this order
    fence_after,
    fence_inside,  // first in the body of a branch or loop
    fence_inside_else,
  };

  Kind kind = Kind::order;
  int thread = 0;
  int statement = 0;  // counted as for_each_statement visits them
  int access = -1;    // counted within the statement; -1 for a fence statement
  Order order = Order::seq_cst;
  int cost = 0;
  int line = 0;
};

// Everything that could strengthen the test. Edits at one place add up: acquire and release make acq_rel.
std::vector<Edit> possible_edits(const Test& test);
Test apply_edits(Test test, const std::vector<Edit>& edits);

// The test with relaxed atomics and fences that do nothing, and the edits that give it its orders back.
std::pair<Test, std::vector<Edit>> strip_ordering(Test test);

}  // namespace fenceline::checker
