#include "base/machine/wsl.hpp"

#include "base/support/errors.hpp"
#include "base/support/process.hpp"

namespace fenceline::inline base {

bool is_behind_wsl_nat(std::string_view kernel_release) {
  // WSL 1 shares Windows' own network, and spells the name with a capital.
  if (!contains(kernel_release, "microsoft")) return false;
  try {
    const ProcessResult mode = run_process({"wslinfo", "--networking-mode"});
    return mode.exit_code != 0 || trim(mode.output) == "nat";
  } catch (const EnvironmentError&) {
    // The other modes are no older than wslinfo.
    return true;
  }
}

}  // namespace fenceline::inline base
