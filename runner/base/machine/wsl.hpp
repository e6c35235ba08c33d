// The Windows Subsystem for Linux, whose network is not the one that the room is on.
#pragma once

#include <string_view>

namespace fenceline::inline base {

// `release` is the operating system's, as `uname -r` prints it. By default WSL 2 sits behind NAT, where it has an
// address that only its own Windows can reach.
bool is_behind_wsl_nat(std::string_view kernel_release);

}  // namespace fenceline::inline base
