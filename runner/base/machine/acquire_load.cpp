#include "base/machine/acquire_load.hpp"

namespace fenceline::inline base {

AcquireLoad decode_acquire_load(const std::uint32_t* code) {
  constexpr std::uint32_t registers = 0x3FF;
  constexpr std::uint32_t ldar = 0x88DFFC00;
  constexpr std::uint32_t ret = 0xD65F03C0;
  constexpr int longest_function = 16;
  for (int at = 0; at < longest_function && code[at] != ret; ++at)
    if ((code[at] & ~registers) == ldar) return AcquireLoad::ldar;
  return AcquireLoad::ldapr;
}

AcquireLoad acquire_load_in([[maybe_unused]] const void* function) {
#if defined(__aarch64__)
  return decode_acquire_load(static_cast<const std::uint32_t*>(function));
#else
  return AcquireLoad::none;
#endif
}

}  // namespace fenceline::inline base
