// Calls a C++ compiler on generated threads. No shell is involved.
#pragma once

#include <map>

#include "base/abi/kernel_source.hpp"
#include "base/support/errors.hpp"
#include "base/support/files.hpp"
#include "base/support/process.hpp"
#include "base/support/text.hpp"

namespace fenceline::hardware {

struct Compiler {
  Strings command;  // the program, and any arguments that came with its name
  Strings flags;
  std::string version;  // the first line of --version
};

// The flags that every kernel needs, then the optimisation level, then the user's.
Strings kernel_flags(const Strings& user_flags);

// The name may come with arguments, as in "ccache g++". With no name: $CXX, or the first of c++, g++ and clang++ that
// starts. Throws EnvironmentError if none does.
Compiler find_compiler(const std::string& name, const Strings& user_flags);

// With these arguments alone, not the kernels' flags.
ProcessResult run_compiler(const Compiler& compiler, const Strings& arguments);

struct CompileError : EnvironmentError {
  using EnvironmentError::EnvironmentError;
};

struct Bundle {
  fs::path library;
  std::map<std::string, std::string> listings;
};

// A whole file, ready to compile.
std::string kernel_file(std::string prelude, const std::vector<abi::ThreadSource>& threads);
// "x86_64", "aarch64", "riscv64", or whatever else it compiles for with its flags.
std::string target_of(const Compiler& compiler);
// Only the listings, so the compiler may be for another processor.
std::map<std::string, std::string> compile_listings(const Compiler& compiler, std::string_view text);
// Makes a shared library in the folder, which must be empty.
Bundle compile_bundle(const Compiler& compiler, std::string_view text, const fs::path& folder);

}  // namespace fenceline::hardware
