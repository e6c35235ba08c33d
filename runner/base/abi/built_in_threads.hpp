// A table of the catalogue's threads, compiled during the build; app/build/generate_catalogue.cpp writes it.
#pragma once

#include "base/abi/kernel_abi.hpp"

namespace fenceline::abi {

struct BuiltInThread {
  const char* symbol;
  ThreadBody body;
  const char* listing;
};

// Sorted by symbol.
struct BuiltInThreads {
  const BuiltInThread* first;
  unsigned long count;
};

}  // namespace fenceline::abi
