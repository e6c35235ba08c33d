// What a test's parts are numbered by.
#pragma once

#include "base/support/id.hpp"

namespace fenceline::language {

using ThreadId = Id<struct ThreadTag>;
using LocationId = Id<struct LocationTag>;
// A cell is one element of a location. Cells are numbered through all the locations in order.
using CellId = Id<struct CellTag>;

constexpr CellId no_cell{-1};

}  // namespace fenceline::language
