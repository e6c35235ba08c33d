// Puts a test's own names back into the machine code that was compiled from it.
#pragma once

#include <string>
#include <string_view>

#include "language/ir/test.hpp"

namespace fenceline::language {

// The listing of a thread, with the names of locations, and a remark where a fence or an order shows. A line that
// came from an access or a fence must end in " @" and its origin's number.
std::string annotated_listing(std::string_view listing, const Test& test, const Thread& thread);
// The accesses and fences in the listing of a C thread, by Origin::statement.
std::map<int, Strings> instructions_by_statement(std::string_view listing, const Test& test);

}  // namespace fenceline::language
