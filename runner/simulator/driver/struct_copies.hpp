// Instrumentation leaves out a struct that is passed to a call, and GCC's also one that is assigned from a call.
#pragma once

#include <string>
#include <string_view>

namespace fenceline::simulator {

// Of x86-64 assembly made with -fverbose-asm. It leaves out copies from or to the function's own frame.
std::string with_struct_copies_reported(std::string_view assembly);
// Of Clang's intermediate code.
std::string with_struct_arguments_reported(std::string_view ir);

}  // namespace fenceline::simulator
