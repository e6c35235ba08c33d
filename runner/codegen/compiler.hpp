// Calls a C++ compiler on generated threads. No shell is involved.
#pragma once

#include <map>

#include "codegen/generate.hpp"
#include "support/files.hpp"
#include "support/text.hpp"

namespace fenceline {

struct Compiler {
  std::string program;
  Strings flags;
  std::string version;  // the first line of --version
};

// The flags that every kernel needs, then the optimisation level, then the user's.
Strings kernel_flags(const Strings& user_flags);

// With no name: $CXX, or the first of c++, g++ and clang++ that starts. Throws std::runtime_error if none does.
Compiler find_compiler(const std::string& name, const Strings& user_flags);

struct CompileError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

struct Bundle {
  fs::path library;
  std::map<std::string, std::string> listings;
};

// One call of the compiler makes a shared library in the folder, which must be empty.
Bundle compile_bundle(const Compiler& compiler, const std::vector<ThreadSource>& threads, const fs::path& folder);

}  // namespace fenceline
