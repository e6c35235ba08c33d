#include <fmt/format.h>

#include "app/cli/commands.hpp"
#include "app/cli/console.hpp"
#include "app/cli/shared_options.hpp"
#include "base/support/errors.hpp"
#include "language/syntax/print.hpp"

namespace fenceline::app {
namespace {

int show(const Arguments& arguments) {
  const experiment::Job job = experiment::select_one(arguments.words, variant_lists(arguments), ConsoleMessages());
  if (!arguments.has("asm")) {
    print(printable(language::print_litmus(job.test)));
    return 0;
  }
  experiment::KernelLoader loader(compiler_choice(arguments));
  const experiment::LoadedKernel loaded = loader.load(job.test);
  if (!loaded.has_listing)
    throw EnvironmentError(
        fmt::format("cannot read the assembly that {} writes; the test runs all the same", loader.compiler_version()));
  const std::string& code = loaded.machine_code;
  print(printable(fmt::format("# {}\n# {} {}\n{}", experiment::title_of(job), loader.compiler_version(),
                              loader.compiler_flags(), code)));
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

}  // namespace fenceline::app
