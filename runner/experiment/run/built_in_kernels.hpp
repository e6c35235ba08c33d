// The catalogue's threads, compiled during the build. The program holds those of the default run. The others are in a
// file that a quick build leaves out; without it, they are compiled like a user's.
#pragma once

#include <string>

#include "base/abi/built_in_threads.hpp"

// In every file of kernels; see language/emit/prelude.inc.
extern "C" int fenceline_acquire_probe(const int* flag);

namespace fenceline::experiment {

// Null if the thread must be compiled.
const abi::BuiltInThread* find_built_in(const std::string& symbol);

}  // namespace fenceline::experiment
