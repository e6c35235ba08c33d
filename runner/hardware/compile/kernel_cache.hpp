// Compiles threads at run time, and keeps them for the next.
#pragma once

#include <memory>
#include <optional>

#include "hardware/compile/compiler.hpp"

namespace fenceline::hardware {

struct CompiledThread {
  void* entry = nullptr;
  std::string listing;
  std::shared_ptr<void> library;  // keeps the entry loaded
  std::string error;              // if there is no entry
};

// In the thread's own library; null if it is not there.
void* find_symbol(const CompiledThread& thread, const char* name);

// The folder holds libraries, each named by its checksum, and for each thread a note that names its library. A file
// appears whole or not at all and is checked when read, so runs can share the folder and damage only costs time.
class KernelCache {
 public:
  // If the folder cannot be used, nothing is kept. Libraries are loaded from `running_folder`, which is
  // another one where the first is mounted noexec.
  KernelCache(Compiler compiler, std::string prelude, fs::path folder, fs::path running_folder);

  const Compiler& compiler() const { return compiler_; }
  // One call of the compiler for all that is missing; more only to find which thread it rejects.
  std::map<std::string, CompiledThread> get(const std::vector<abi::ThreadSource>& threads);

 private:
  using Compiled = std::map<std::string, CompiledThread>;

  std::shared_ptr<void> load_library(fs::path path) const;
  fs::path note_path(const abi::ThreadSource& thread) const;
  std::optional<CompiledThread> look_up(const abi::ThreadSource& thread);
  void compile(const std::vector<abi::ThreadSource>& threads, Compiled& compiled);
  void compile_or_divide(const std::vector<abi::ThreadSource>& threads, Compiled& compiled);

  Compiler compiler_;
  std::string prelude_;
  std::string toolchain_;  // all that decides the machine code, apart from the thread
  fs::path folder_;
  fs::path running_folder_;
  std::map<std::string, std::shared_ptr<void>> libraries_;
};

}  // namespace fenceline::hardware
