// The one place where a file's bytes become text.
#pragma once

#include <string>
#include <string_view>

namespace fenceline::inline base {

// Gives valid UTF-8 with '\n' line ends from UTF-8, UTF-16, UTF-32 or Latin-1. Drops byte-order marks and zero-width
// spaces, and turns non-breaking spaces into plain ones.
std::string decode_text(std::string_view bytes);
// An edited text as UTF-8, with the byte-order mark and the line ends of the file that it came from.
std::string encoded_like(std::string_view bytes, const std::string& text);

}  // namespace fenceline::inline base
