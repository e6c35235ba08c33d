// The compiler's assembly output, cut up and cleaned for people to read.
#pragma once

#include <map>
#include <string>
#include <string_view>

namespace fenceline {

// For each generated function, by symbol: the test's own instructions if they form one straight piece, else the whole
// function with the test's edges marked.
std::map<std::string, std::string> split_listing(std::string_view assembly);

}  // namespace fenceline
