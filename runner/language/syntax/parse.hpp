// Text to test.
#pragma once

#include <span>

#include "base/support/text.hpp"
#include "language/ir/test.hpp"
#include "language/syntax/scanner.hpp"

namespace fenceline::language {

struct Parsed {
  Test test;
  Strings warnings;
};

using Dialects = std::span<const Dialect* const>;

// The file's first word chooses the dialect. Throws BadInput.
Parsed parse_in_one_of(Dialects dialects, std::string_view bytes, std::string_view file);

}  // namespace fenceline::language
