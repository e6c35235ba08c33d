// Changes to a program on its way through the compiler, so that the instrumentation reports what it would leave out.
// None moves a line.
#pragma once

#include <string>
#include <string_view>

namespace fenceline::simulator {

// Of preprocessed C or C++. The usual fences in assembly and intrinsics become C's. For GCC, which would leave out a
// no_sanitize function's atomics too, that attribute becomes a mark that `with_unchecked_functions` finds.
std::string with_visible_ordering(std::string_view source, bool is_clang);
// Of GCC's assembly.
std::string with_unchecked_functions(std::string_view assembly);
// Of Clang's instrumented IR: fetch_max, floating-point fetch_add and their kin become calls of the runtime.
std::string with_all_updates_reported(std::string_view ir);
// Of a source that with_visible_ordering gave.
bool has_unchecked_functions(std::string_view source);

}  // namespace fenceline::simulator
