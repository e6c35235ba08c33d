// Seeded programs of one thread over all the C and C++ that the reader takes. None has undefined behaviour if overflow
// wraps, unless it changes something twice in an open order.
#pragma once

#include <string>

#include "base/support/text.hpp"

namespace fenceline {

struct CProgram {
  std::string code;  // macros, globals, helpers and P0. A compiler can take several, if P0 is renamed
  Strings observed;  // globals, and elements of arrays
};

CProgram random_c_program(unsigned seed, bool is_cpp);

}  // namespace fenceline
