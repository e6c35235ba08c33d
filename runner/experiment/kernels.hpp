// Finds or compiles the machine code for programs, and joins it to what the engine needs to know.
#pragma once

#include "codegen/kernel_cache.hpp"
#include "engine/kernel.hpp"
#include "machine/acquire_load.hpp"

namespace fenceline {

// With neither set, the catalogue's kernels need no compiler.
struct CompilerChoice {
  std::string program;
  Strings flags;
};

struct LoadedKernel {
  Kernel kernel;
  std::string machine_code;
  bool built_in = true;
  bool has_listing = false;
  AcquireLoad acquire_load = AcquireLoad::none;  // the weakest that it has
};

// Throws std::runtime_error unless this machine can run the program's dialect.
void require_native(const Program& program);

class KernelLoader {
 public:
  explicit KernelLoader(CompilerChoice choice) : choice_(std::move(choice)) {}

  // Compiles all that these programs need, in one call. Failures wait for load().
  void prepare(const std::vector<const Program*>& programs);
  // Throws std::runtime_error if the program could not be compiled.
  LoadedKernel load(const Program& program);

  // Of the code prepared so far.
  std::string compiler_version() const;
  std::string compiler_flags() const { return join(kernel_flags(choice_.flags), " "); }

 private:
  bool is_built_in(const std::vector<ThreadSource>& threads) const;

  CompilerChoice choice_;
  std::optional<KernelCache> cache_;
  std::map<std::string, CompiledThread> compiled_;
  bool used_built_in_ = false;
};

// The engine's raw columns as values of the program's types.
State typed_state(const Program& program, const RawState& raw);

}  // namespace fenceline
