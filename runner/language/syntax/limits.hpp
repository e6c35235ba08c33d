// What the parser refuses as too large. docs/litmus-files.md states the same numbers.
#pragma once

namespace fenceline::language::limits {

constexpr int file_megabytes = 1;
constexpr int threads = 16;
constexpr int statements_per_thread = 1000;
constexpr int nesting = 64;  // of blocks, brackets, and operators in one expression
constexpr int call_depth = 8;
constexpr int calls_per_thread = 1000;  // of helpers, with those that they make
constexpr int tokens_from_macros = 100'000;
constexpr int cells = 256;
constexpr int registers_per_thread = 256;

}  // namespace fenceline::language::limits
