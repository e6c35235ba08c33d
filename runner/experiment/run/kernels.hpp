// Finds or compiles the machine code for tests, and joins it to what the engine needs to know.
#pragma once

#include "base/machine/acquire_load.hpp"
#include "hardware/compile/kernel_cache.hpp"
#include "hardware/engine/kernel.hpp"
#include "language/emit/generate.hpp"

namespace fenceline::experiment {

// With neither set, the catalogue's kernels need no compiler.
struct CompilerChoice {
  std::string command;
  Strings flags;
};

struct LoadedKernel {
  hardware::Kernel kernel;
  std::string machine_code;
  Strings listings;  // of each thread, with the marks of their origins
  bool built_in = true;
  bool has_listing = false;
  AcquireLoad acquire_load = AcquireLoad::none;  // the weakest that it has
};

// Throws BadInput unless this machine can run the test's dialect.
void require_native(const language::Test& test);

class KernelLoader {
 public:
  explicit KernelLoader(CompilerChoice choice, bool with_pauses = false)
      : choice_(std::move(choice)), with_pauses_(with_pauses) {}

  // Compiles all that these tests need, in one call. Failures wait for load().
  void prepare(const std::vector<const language::Test*>& tests);
  // Throws BadInput if the test could not be compiled. If only its paused form could not, it comes without that.
  LoadedKernel load(const language::Test& test);

  // Of the code prepared so far.
  std::string compiler_version() const;
  std::string compiler_flags() const { return join(hardware::kernel_flags(choice_.flags), " "); }

 private:
  bool is_built_in(const std::vector<abi::ThreadSource>& threads) const;

  std::vector<abi::ThreadSource> paused_threads(const language::Test& test) const;
  // Null if it could not be compiled. The libraries keep its code loaded.
  abi::ThreadBody body_of(const abi::ThreadSource& thread, bool built_in,
                          std::vector<std::shared_ptr<void>>& libraries) const;

  CompilerChoice choice_;
  bool with_pauses_;
  std::optional<hardware::KernelCache> cache_;
  std::map<std::string, hardware::CompiledThread> compiled_;
  bool used_built_in_ = false;
};

// The engine's raw columns as values of the test's types.
language::State typed_state(const language::Test& test, const hardware::RawState& raw);

}  // namespace fenceline::experiment
