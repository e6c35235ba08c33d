// Test to C++. Nothing that a user typed appears in the result: names become numbers on the way.
#pragma once

#include <string>
#include <vector>

#include "base/abi/kernel_source.hpp"
#include "language/ir/test.hpp"

namespace fenceline::language {

// A thread with pause points becomes a paused one.
abi::ThreadSource generate_thread(const Test& test, int thread);
std::vector<abi::ThreadSource> generate_threads(const Test& test);
// The same test with the pause points that the engine has room for.
Test paused_form(const Test& test);
// The instructions that stand before an access, as string literals for an asm statement.
std::string pause_text(int point, bool holds);
// What opens every file of kernels.
std::string kernel_prelude();

std::string cpp_type(IntType type);
std::string cpp_constant(Value value, IntType type);

}  // namespace fenceline::language
