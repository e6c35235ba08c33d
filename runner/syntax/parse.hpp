// Text to program.
#pragma once

#include "program/program.hpp"
#include "support/text.hpp"
#include "syntax/scanner.hpp"

namespace fenceline {

struct Parsed {
  Program program;
  Strings warnings;
};

// Takes a file's bytes in any encoding that decode_text knows. Throws SyntaxError, which names the file.
Parsed parse_litmus(std::string_view bytes, std::string_view file);

}  // namespace fenceline
