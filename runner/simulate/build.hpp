// Builds a user's program with ThreadSanitizer's instrumentation, and our runtime in place of its own.
#pragma once

#include "support/files.hpp"
#include "support/text.hpp"

namespace fenceline::simulation {

struct Toolchain {
  Strings compiler;
  bool is_clang = false;
  fs::path runtime;
};

struct BuiltProgram {
  fs::path executable;
  Strings unseen;  // what it does that may synchronise behind the runtime's back
  Strings cautions;
};

// By its extension.
bool is_program_source(std::string_view path);

// `flags` may name more sources. Throws std::runtime_error with the compiler's own message.
BuiltProgram build_program(const Toolchain& tools, const std::string& source, const Strings& flags,
                           const fs::path& folder);

}  // namespace fenceline::simulation
