// The x86 intrinsics that a C test may call. A test that calls one is for x86 alone, and has a dialect of its own.
#pragma once

#include <string_view>

#include "language/ir/test.hpp"

namespace fenceline::language {

constexpr std::string_view stream_intrinsic = "_mm_stream_si32";
constexpr std::string_view sfence_intrinsic = "_mm_sfence";
constexpr std::string_view mfence_intrinsic = "_mm_mfence";

extern const Dialect c_dialect, x86_c_dialect;

}  // namespace fenceline::language
