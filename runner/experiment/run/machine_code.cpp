#include "experiment/run/machine_code.hpp"

#include <fmt/format.h>

#include "base/machine/processor.hpp"
#include "base/support/lookup.hpp"
#include "language/emit/annotation.hpp"

namespace fenceline::experiment {

namespace {

// Without it, every read-modify-write on AArch64 is a call into libgcc. No other compiler knows it.
constexpr std::string_view inline_atomics = "-mno-outline-atomics";

MachineCode cross_compiled(const language::Test& test, hardware::Compiler compiler, const std::string& target) {
  if (!has(Strings{"x86_64", "aarch64", "riscv64"}, target) || !test.dialect->runs_on(target))
    throw EnvironmentError(fmt::format("{} is {}, which fenceline cannot compile for {}", test.name,
                                       language::kind_of_code(*test.dialect), target));
  std::erase(compiler.flags, inline_atomics);
  if (target == "aarch64") compiler.flags.emplace(compiler.flags.begin(), inline_atomics);
  const std::vector<abi::ThreadSource> threads = language::generate_threads(test);
  MachineCode code{fmt::format("{} {}, for {}", compiler.version, join(compiler.flags, " "), target)};
  for (int thread = 0; thread < count_of(threads); ++thread) {
    auto listings =
        hardware::compile_listings(compiler, hardware::kernel_file(language::kernel_prelude(), {threads[thread]}));
    code.text += fmt::format("P{}:\n{}", thread,
                             language::annotated_listing(listings[threads[thread].symbol], test, test.threads[thread]));
  }
  return code;
}

}  // namespace

MachineCode machine_code_of(const language::Test& test, const CompilerChoice& choice) {
  if (!choice.command.empty() || !choice.flags.empty()) {
    const hardware::Compiler compiler = hardware::find_compiler(choice.command, choice.flags);
    const std::string target = hardware::target_of(compiler);
    // A compiler that does not know the question answers with a sentence.
    if (!target.empty() && !contains(target, " ") && target != native_architecture)
      return cross_compiled(test, compiler, target);
  }
  KernelLoader loader(choice);
  const LoadedKernel loaded = loader.load(test);
  if (!loaded.has_listing)
    throw EnvironmentError(
        fmt::format("cannot read the assembly that {} writes; the test runs all the same", loader.compiler_version()));
  return {loader.compiler_version() + " " + loader.compiler_flags(), loaded.machine_code};
}

}  // namespace fenceline::experiment
