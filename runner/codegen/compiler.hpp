// Calls a C++ compiler on generated threads. No shell is involved.
#pragma once

#include <map>

#include "codegen/generate.hpp"
#include "support/files.hpp"
#include "support/process.hpp"
#include "support/text.hpp"

namespace fenceline {

struct Compiler {
  Strings command;  // the program, and any arguments that came with its name
  Strings flags;
  std::string version;  // the first line of --version
};

// The flags that every kernel needs, then the optimisation level, then the user's.
Strings kernel_flags(const Strings& user_flags);

// The name may come with arguments, as in "ccache g++". With no name: $CXX, or the first of c++, g++ and clang++ that
// starts. Throws std::runtime_error if none does.
Compiler find_compiler(const std::string& name, const Strings& user_flags);

// With these arguments alone, not the kernels' flags.
ProcessResult run_compiler(const Compiler& compiler, const Strings& arguments);

struct CompileError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

struct Bundle {
  fs::path library;
  std::map<std::string, std::string> listings;
};

// Makes a shared library in the folder, which must be empty.
Bundle compile_bundle(const Compiler& compiler, const std::vector<ThreadSource>& threads, const fs::path& folder);

}  // namespace fenceline
