// Program to text.
#pragma once

#include <string>

#include "program/program.hpp"
#include "support/text.hpp"

namespace fenceline {

// A valid .litmus file that parses back to the same program.
std::string print_litmus(const Program& program);
// The same with no name and no comments: equal for two files that hold one program.
std::string canonical_text(Program program);

std::string condition_text(const Program& program);  // "exists (0:r0=0 /\ 1:r0=0)"
// The outcome that the condition singles out, in words: "0:r0=0 and 1:r0=0".
std::string forbidden_text(const Program& program);

// What a thread has on this line of its file.
std::string line_text(const Program& program, int thread, int line);

// A comment outside the threads; nothing for an empty text.
std::string comment_block(const std::string& text);
std::string type_name(IntType type);

}  // namespace fenceline
