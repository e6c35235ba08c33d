// The dialects that fenceline reads.
#pragma once

#include "language/syntax/parse.hpp"

namespace fenceline::language {

// Takes a file's bytes in any encoding that decode_text knows. Throws BadInput, which names the file.
Parsed parse_litmus(std::string_view bytes, std::string_view file);

}  // namespace fenceline::language
