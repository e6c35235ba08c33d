// A test's code on a terminal, from its text as `show` prints it.
#pragma once

#include "report/terminal.hpp"

namespace fenceline::report {

struct CodeLine {
  int number = 0;
  std::string text;  // with its indentation and its comment
};

// The lines inside each thread of a C test. Empty for assembly.
std::vector<std::vector<CodeLine>> lines_of_threads(std::string_view source);
// `store(x, 1, relaxed);` for `atomic_store_explicit(x, 1, memory_order_relaxed);  // a comment`.
std::string brief_code(std::string_view line);
// In brief. Empty if that would not fit a screen.
std::string threads_side_by_side(std::string_view source, const Style& style);
// From the initial state on, with the number of each line.
std::string numbered_code(std::string_view source, const Style& style);

}  // namespace fenceline::report
