// Numbers as people type and read them.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace fenceline::inline base {

// 10M, 10m, 1e7, 10_000_000 or 10,000,000. Throws BadInput unless it is a whole number from 1 to 1e18.
std::uint64_t parse_count(std::string_view text);
// 500ms, 2s, 1.5 or 2min, in seconds. Throws BadInput unless it is positive.
double parse_duration(std::string_view text);

std::string with_commas(std::uint64_t count);  // 1,203,311
std::string abbreviated(double count);         // 1.2M
// Never rounds to 0% or 100% unless it is exactly that.
std::string percentage(std::uint64_t part, std::uint64_t whole);
std::string counted(std::uint64_t count, std::string_view noun);  // "1 test", "2 tests"
std::string counted(std::uint64_t count, std::string_view one, std::string_view several);

}  // namespace fenceline::inline base
