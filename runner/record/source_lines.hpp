// The lines of a run's source, which is a test as `show` prints it.
#pragma once

#include "base/support/text.hpp"

namespace fenceline::record {

struct CodeLine {
  int number = 0;
  std::string text;  // with its indentation and its comment
};

// The index of the line with the initial state.
std::size_t start_of_code(const Strings& lines);
// The lines inside each thread of a C test. Empty for assembly.
std::vector<std::vector<CodeLine>> lines_of_threads(std::string_view source);
// `store(x, 1, relaxed);` for `atomic_store_explicit(x, 1, memory_order_relaxed);  // a comment`.
std::string brief_code(std::string_view line);

}  // namespace fenceline::record
