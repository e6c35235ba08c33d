// The compiler's assembly output, cut down to a test's own instructions.
#pragma once

#include <map>
#include <string>
#include <string_view>

namespace fenceline::hardware {

// For each generated function, by symbol. A line that came from an access or a fence ends in " @" and its origin's
// number. If the compiler gave no line numbers, it is all between the test's edges, or else the whole function.
std::map<std::string, std::string> split_listing(std::string_view assembly);

}  // namespace fenceline::hardware
