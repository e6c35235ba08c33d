// On Arm, compilers differ in what an acquire load becomes, and the processor's model differs with it.
#pragma once

#include <cstdint>

namespace fenceline::inline base {

enum class AcquireLoad : std::uint8_t { none, ldar, ldapr };

// From the AArch64 code of a function that makes one 32-bit acquire load. In doubt it gives the weaker, LDAPR.
AcquireLoad decode_acquire_load(const std::uint32_t* code);
// The same for a function of this machine; none on one that has no such instructions.
AcquireLoad acquire_load_in(const void* function);

}  // namespace fenceline::inline base
