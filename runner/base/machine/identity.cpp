#include "base/machine/identity.hpp"

#include <fmt/format.h>
#include <sys/utsname.h>

#include <array>
#include <cstdlib>
#include <cstring>

#include "base/machine/processor.hpp"
#include "base/support/files.hpp"
#include "base/support/lookup.hpp"
#include "base/support/text.hpp"

#if defined(__APPLE__)
#include <sys/sysctl.h>
#endif
#if defined(__x86_64__)
#include <cpuid.h>
#elif defined(__linux__)
#include <sys/auxv.h>
#endif

namespace fenceline::inline base {
namespace {

struct ArmCore {
  unsigned implementer;
  unsigned part;
  std::string_view name;
};

// The numbers are those of the Linux kernel's arch/arm64/include/asm/cputype.h.
constexpr std::array<ArmCore, 40> arm_cores{{
    {0x41, 0xd03, "Cortex-A53"},
    {0x41, 0xd04, "Cortex-A35"},
    {0x41, 0xd05, "Cortex-A55"},
    {0x41, 0xd07, "Cortex-A57"},
    {0x41, 0xd08, "Cortex-A72"},
    {0x41, 0xd09, "Cortex-A73"},
    {0x41, 0xd0a, "Cortex-A75"},
    {0x41, 0xd0b, "Cortex-A76"},
    {0x41, 0xd0c, "Neoverse-N1"},
    {0x41, 0xd0d, "Cortex-A77"},
    {0x41, 0xd40, "Neoverse-V1"},
    {0x41, 0xd41, "Cortex-A78"},
    {0x41, 0xd42, "Cortex-A78AE"},
    {0x41, 0xd44, "Cortex-X1"},
    {0x41, 0xd46, "Cortex-A510"},
    {0x41, 0xd47, "Cortex-A710"},
    {0x41, 0xd48, "Cortex-X2"},
    {0x41, 0xd49, "Neoverse-N2"},
    {0x41, 0xd4b, "Cortex-A78C"},
    {0x41, 0xd4d, "Cortex-A715"},
    {0x41, 0xd4e, "Cortex-X3"},
    {0x41, 0xd4f, "Neoverse-V2"},
    {0x41, 0xd80, "Cortex-A520"},
    {0x41, 0xd81, "Cortex-A720"},
    {0x41, 0xd82, "Cortex-X4"},
    {0x41, 0xd84, "Neoverse-V3"},
    {0x41, 0xd85, "Cortex-X925"},
    {0x41, 0xd87, "Cortex-A725"},
    {0x41, 0xd8e, "Neoverse-N3"},
    {0x43, 0x0af, "ThunderX2"},
    {0x46, 0x001, "A64FX"},
    {0x48, 0xd01, "TSV110"},
    {0x4e, 0x004, "Carmel"},
    {0x51, 0x001, "Oryon"},
    {0x61, 0x022, "Apple M1 Icestorm"},
    {0x61, 0x023, "Apple M1 Firestorm"},
    {0x61, 0x032, "Apple M2 Blizzard"},
    {0x61, 0x033, "Apple M2 Avalanche"},
    {0x61, 0x000, "Apple silicon (virtual machine)"},
    {0xc0, 0xac3, "AmpereOne"},
}};

// The values of every "key : value" line with this key.
Strings values_of(std::string_view cpuinfo, std::string_view key) {
  Strings values;
  for (const std::string_view line : split_lines(cpuinfo))
    if (const auto colon = line.find(':'); colon != std::string_view::npos && trim(line.substr(0, colon)) == key)
      values.emplace_back(trim(line.substr(colon + 1)));
  return values;
}

// Arm reserves implementer 0 for software. QEMU's "max" processor has it, with the letter Q for its part. Apple's
// hypervisor at first gave 0 for both; its guests still have the real cores' 24 MHz timer, which Linux shows as 48
// BogoMIPS, and their features, which include pointer authentication and exclude SVE.
bool is_qemus_own(std::string_view cpuinfo) {
  return has(values_of(cpuinfo, "CPU implementer"), "0x00") && has(values_of(cpuinfo, "CPU part"), "0x051");
}

bool is_nameless_apple(std::string_view cpuinfo) {
  const Strings features = split_words(join(values_of(cpuinfo, "Features"), " "));
  return has(values_of(cpuinfo, "CPU implementer"), "0x00") && has(values_of(cpuinfo, "CPU part"), "0x000") &&
         has(values_of(cpuinfo, "BogoMIPS"), "48.00") && has(features, "paca") && !has(features, "sve");
}

#if defined(__APPLE__)

void identify_processor(Identity& identity) {
  std::array<char, 256> brand{};
  std::size_t size = brand.size() - 1;
  if (sysctlbyname("machdep.cpu.brand_string", brand.data(), &size, nullptr, 0) == 0) identity.cpu = brand.data();
  int translated = 0;
  size = sizeof translated;
  if (sysctlbyname("sysctl.proc_translated", &translated, &size, nullptr, 0) == 0 && translated)
    identity.emulator = "Rosetta";
}

#else

#if defined(__x86_64__)
// The text in the registers that a CPUID leaf fills.
std::string cpuid_text(unsigned leaf, std::size_t first_register) {
  std::array<unsigned, 4> words{};
  __cpuid(leaf, words[0], words[1], words[2], words[3]);
  std::array<char, 17> text{};
  std::memcpy(text.data(), &words[first_register], (words.size() - first_register) * sizeof(unsigned));
  return text.data();
}

void ask_the_processor(Identity& identity, std::string_view cpuinfo) {
  const std::string brand = cpuid_text(0x80000002, 0) + cpuid_text(0x80000003, 0) + cpuid_text(0x80000004, 0);
  const Strings listed = values_of(cpuinfo, "model name");
  identity.cpu = join(split_words(listed.empty() || !identity.emulator.empty() ? brand : listed[0]), " ");
  if (cpuid_text(0x40000000, 1) == "TCGTCGTCGTCG") identity.emulator = "QEMU";
  if (contains(brand, "VirtualApple")) identity.emulator = "Rosetta";
}
#else
void ask_the_processor(Identity& identity, std::string_view cpuinfo) {
#if defined(__riscv)
  const Strings cores = values_of(cpuinfo, "uarch");
  if (!cores.empty()) identity.cpu = cores[0];
  if (identity.cpu == "qemu" || has(values_of(cpuinfo, "mvendorid"), "0x0")) identity.emulator = "QEMU";
#else
  identity.cpu = arm_cores_in(cpuinfo);
  std::uint64_t midr = 0;
  if (identity.cpu.empty() && (getauxval(AT_HWCAP) & HWCAP_CPUID)) {
    asm volatile("mrs %0, midr_el1" : "=r"(midr));
    identity.cpu = arm_core_name(midr);
  }
#endif
  // Newer QEMUs forge /proc/cpuinfo, but not what the kernel says of itself.
  const std::string kernel_architecture(trim(read_if_there("/proc/sys/kernel/arch")));
  const bool foreign_kernel = !kernel_architecture.empty() && kernel_architecture != native_architecture;
  const bool x86_underneath = contains(read_if_there("/sys/devices/system/cpu/modalias"), "type:x86");
  if (foreign_kernel || x86_underneath) identity.emulator = "QEMU";
}
#endif

void identify_processor(Identity& identity) {
  const std::string cpuinfo = read_if_there("/proc/cpuinfo");
  identity.emulator = emulator_in(cpuinfo, native_architecture);
  ask_the_processor(identity, cpuinfo);
  if (identity.emulator.empty()) identity.doubt = doubt_in(cpuinfo);
}

#endif

}  // namespace

std::string arm_core_name(std::uint64_t midr) {
  const auto implementer = static_cast<unsigned>(midr >> 24 & 0xFF);
  const auto part = static_cast<unsigned>(midr >> 4 & 0xFFF);
  const ArmCore* core =
      find_first(arm_cores, [&](const ArmCore& c) { return c.implementer == implementer && c.part == part; });
  return core ? std::string(core->name) : fmt::format("Arm core {:#04x}/{:#05x}", implementer, part);
}

std::string arm_cores_in(std::string_view cpuinfo) {
  if (is_nameless_apple(cpuinfo)) return arm_core_name(0x61 << 24);
  const Strings implementers = values_of(cpuinfo, "CPU implementer");
  const Strings parts = values_of(cpuinfo, "CPU part");
  const auto number = [](const std::string& text) { return std::strtoull(text.c_str(), nullptr, 0); };
  Strings cores;
  Strings kinds;
  for (std::size_t i = 0; i < std::min(implementers.size(), parts.size()); ++i) {
    cores.push_back(arm_core_name(number(implementers[i]) << 24 | number(parts[i]) << 4));
    add_once(kinds, cores.back());
  }
  if (kinds.size() > 1)
    for (std::string& kind : kinds) kind = fmt::format("{}x {}", std::count(cores.begin(), cores.end(), kind), kind);
  return join(kinds, " + ");
}

std::string emulator_in(std::string_view cpuinfo, std::string_view architecture) {
  if (contains(cpuinfo, "VirtualApple")) return "Rosetta";
  const Strings implementers = values_of(cpuinfo, "CPU implementer");
  const bool lists_x86 = !values_of(cpuinfo, "vendor_id").empty();
  const bool foreign = (lists_x86 && architecture != "x86_64") || (!implementers.empty() && architecture != "aarch64");
  return foreign || is_qemus_own(cpuinfo) || contains(cpuinfo, "QEMU TCG") ? "QEMU" : "";
}

std::string doubt_in(std::string_view cpuinfo) {
  const Strings implementers = values_of(cpuinfo, "CPU implementer");
  if (has(implementers, "0x00") && !is_nameless_apple(cpuinfo)) return "the processor names no maker";
  // QEMU can pose as a real core, but then keeps its own timer.
  if (!implementers.empty() && has(values_of(cpuinfo, "BogoMIPS"), "125.00"))
    return "its timer runs at QEMU's 62.5 MHz";
  return "";
}

Identity identify_machine() {
  Identity identity{.architecture = native_architecture};
  utsname system{};
  if (uname(&system) == 0) identity.kernel = fmt::format("{} {}", system.sysname, system.release);
  identify_processor(identity);
  if (identity.cpu.empty()) identity.cpu = "unknown processor";
  return identity;
}

}  // namespace fenceline::inline base
