// Text to program.
#pragma once

#include <span>

#include "program/program.hpp"
#include "support/text.hpp"
#include "syntax/scanner.hpp"

namespace fenceline {

struct Parsed {
  Program program;
  Strings warnings;
};

using Dialects = std::span<const Dialect* const>;

// The file's first word chooses the dialect. Throws SyntaxError.
Parsed parse_in_one_of(Dialects dialects, std::string_view bytes, std::string_view file);

}  // namespace fenceline
