// The catalogue's threads, compiled during the build; runner/build/generate_catalogue.cpp writes the table.
#pragma once

#include <span>

#include "abi/kernel_abi.hpp"

// In every file of kernels; see codegen/prelude.inc.
extern "C" int fenceline_acquire_probe(const int* flag);

namespace fenceline {

struct BuiltInThread {
  const char* symbol;
  abi::ThreadBody body;
  const char* listing;
};

// Sorted by symbol.
std::span<const BuiltInThread> built_in_threads();

}  // namespace fenceline
