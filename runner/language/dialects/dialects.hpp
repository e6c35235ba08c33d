// The dialects that fenceline reads.
#pragma once

#include "language/syntax/parse.hpp"

namespace fenceline::language {

// Takes a file's bytes in any encoding that decode_text knows. Throws BadInput, which names the file.
Parsed parse_litmus(std::string_view bytes, std::string_view file);

// A C test with only plain accesses names nothing that would tell its language, so it is a kernel test too. This gives
// it as one if that is the language that is wanted. It is empty for any other test or language.
std::optional<Test> in_language(const Test& test, std::string_view language);
// The Statement::call of an sfence in C.
std::string_view store_fence_call();
// C with intrinsics as a compiler sees it: a streaming store is a relaxed one, and sfence is a release fence.
Test as_plain_c(Test test);

}  // namespace fenceline::language
