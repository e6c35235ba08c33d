// GCC's instrumentation leaves out a struct that is passed to a call, or assigned from one.
#pragma once

#include <string>
#include <string_view>

namespace fenceline::simulator {

// Of x86-64 assembly made with -fverbose-asm. Reports those copies too, unless they are from or to the function's frame.
std::string with_struct_copies_reported(std::string_view assembly);

}  // namespace fenceline::simulator
