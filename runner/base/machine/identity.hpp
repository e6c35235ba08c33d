// What this machine is, without saying whose it is.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace fenceline::inline base {

struct Identity {
  std::string architecture;
  std::string cpu;
  std::string kernel;    // "Linux 6.1.0"
  std::string emulator;  // empty on real hardware, under a hypervisor too
  std::string doubt;     // why it may be an emulator all the same
};

Identity identify_machine();

// From the main ID register, MIDR_EL1: "Cortex-A72".
std::string arm_core_name(std::uint64_t midr);
// From the text of /proc/cpuinfo: "4x Cortex-A55 + 4x Cortex-A76". Empty if it lists no Arm cores.
std::string arm_cores_in(std::string_view cpuinfo);
// Names the emulator if /proc/cpuinfo belongs to another architecture, or to one of QEMU's invented processors.
std::string emulator_in(std::string_view cpuinfo, std::string_view architecture);
// Why a machine with this /proc/cpuinfo may be emulated, though nothing proves it; empty if there is no such sign.
std::string doubt_in(std::string_view cpuinfo);

}  // namespace fenceline::inline base
