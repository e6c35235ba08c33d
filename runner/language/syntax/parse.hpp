// Text to test.
#pragma once

#include <span>

#include "base/support/text.hpp"
#include "language/ir/test.hpp"
#include "language/syntax/repair_site.hpp"
#include "language/syntax/scanner.hpp"

namespace fenceline::language {

struct Parsed {
  Test test;
  Strings warnings;
};

using Dialects = std::span<const Dialect* const>;

// The file's first word chooses the dialect. Throws BadInput.
Parsed parse_in_one_of(Dialects dialects, std::string_view bytes, std::string_view file);
// For text that has been decoded. It adds the places for a repair to `sites`, unless that is null.
Parsed parse_in(const Dialect& dialect, std::string_view text, std::string_view file,
                std::vector<RepairSite>* sites = nullptr);

// The lines of a C test's statements, thread after thread, without the comments.
std::vector<int> lines_of_statements(const Test& test);
// The same test, numbered as print_litmus prints it and not as its file stands.
Test with_printed_lines(Test test);

}  // namespace fenceline::language
