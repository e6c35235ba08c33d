// Program to C++. Nothing that a user typed appears in the result: names become numbers on the way.
#pragma once

#include <string>
#include <vector>

#include "program/program.hpp"

namespace fenceline {

// One thread as an extern "C" function of type abi::ThreadBody. Equal threads get equal symbols, in any test.
struct ThreadSource {
  std::string symbol;
  std::string text;
};

ThreadSource generate_thread(const Program& program, int thread);
std::vector<ThreadSource> generate_threads(const Program& program);
// A whole file, ready to compile.
std::string generate_file(const std::vector<ThreadSource>& threads);

std::string cpp_type(IntType type);
std::string cpp_constant(Value value, IntType type);

}  // namespace fenceline
