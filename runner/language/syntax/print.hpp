// Test to text.
#pragma once

#include <string>

#include "base/support/text.hpp"
#include "language/ir/test.hpp"

namespace fenceline::language {

// A valid .litmus file that parses back to the same test.
std::string print_litmus(const Test& test);
// The same with no name and no comments: equal for two files that hold one test.
std::string canonical_text(Test test);

std::string condition_text(const Test& test);  // "exists (0:r0=0 /\ 1:r0=0)"
// The outcome that the condition singles out, in words: "0:r0=0 and 1:r0=0".
std::string forbidden_text(const Test& test);

// What a thread has on this line of its file.
std::string line_text(const Test& test, int thread, int line);

// A comment outside the threads; nothing for an empty text.
std::string comment_block(const std::string& text);
std::string type_name(IntType type);

}  // namespace fenceline::language
