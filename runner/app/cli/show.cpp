#include <fmt/format.h>

#include "app/cli/commands.hpp"
#include "app/cli/console.hpp"
#include "app/cli/shared_options.hpp"
#include "experiment/run/machine_code.hpp"

namespace fenceline::app {
namespace {

int show(const Arguments& arguments) {
  const experiment::Job job = experiment::select_one(arguments.words, variant_lists(arguments), ConsoleMessages());
  if (!arguments.has("asm")) {
    print(printable(experiment::source_of(job)));
    return 0;
  }
  const experiment::MachineCode code = experiment::machine_code_of(job.test, compiler_choice(arguments));
  print(printable(fmt::format("# {}\n# {}\n{}", experiment::title_of(job), code.compiler, code.text)));
  return 0;
}

}  // namespace

Command show_command() {
  return {
      "show",
      "TEST",
      "Print one variant as a .litmus file, or its machine code. A catalogue test defaults to relaxed with no fence.",
      "fenceline show SB --fence seq_cst --asm",
      joined(
          {variant_options(),
           {{"asm", "", "the test's own machine code, without the code that drives it; --cxx may be a cross compiler"}},
           compiler_options()}),
      show};
}

}  // namespace fenceline::app
