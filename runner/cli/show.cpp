#include <fmt/format.h>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/shared_options.hpp"
#include "syntax/print.hpp"

namespace fenceline {
namespace {

int show(const Arguments& arguments) {
  const Job job = select_one(arguments.words, variant_lists(arguments), ConsoleMessages());
  if (!arguments.has("asm")) {
    print(printable(print_litmus(job.program)));
    return 0;
  }
  KernelLoader loader(compiler_choice(arguments));
  const LoadedKernel loaded = loader.load(job.program);
  if (!loaded.has_listing)
    throw std::runtime_error(
        fmt::format("cannot read the assembly that {} writes; the test runs all the same", loader.compiler_version()));
  const std::string& code = loaded.machine_code;
  print(printable(
      fmt::format("# {}\n# {} {}\n{}", title_of(job), loader.compiler_version(), loader.compiler_flags(), code)));
  return 0;
}

}  // namespace

Command show_command() {
  return {
      "show",
      "TEST",
      "Print one variant as a .litmus file, or its machine code. A catalogue test defaults to relaxed with no fence.",
      "fenceline show SB --fence seq_cst --asm",
      joined({variant_options(),
              {{"asm", "", "the test's own machine code, without the code that drives it"}},
              compiler_options()}),
      show};
}

}  // namespace fenceline
