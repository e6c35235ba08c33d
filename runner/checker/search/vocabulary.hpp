// The checker reads tests, and nothing else, so it uses the names of language/ as its own.
#pragma once

#include "language/ir/operations.hpp"

namespace fenceline::checker {

using namespace language;

}  // namespace fenceline::checker
