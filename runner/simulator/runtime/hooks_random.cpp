// Random numbers. A sample takes them as they come, and a proof cannot try them all.
#include <sys/random.h>
#include <unistd.h>

#include <cstdlib>

#include "simulator/runtime/hook.hpp"

namespace fenceline::simulator {

// So that the seed decides everything.
HOOK unsigned random_number(void* device) asm("_ZNSt13random_device9_M_getvalEv");

unsigned random_number(void* device) {
  if (!simulated) return REAL_NAMED(random_number, "_ZNSt13random_device9_M_getvalEv")(device);
  give_up_proof(ProofGap::randomness);
  unsigned number = 0;
  for (int byte = 0; byte < 4; ++byte) number = number << 8 | simulated->choices.value(simulated->choices.below(256));
  return number;
}

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name, bugprone-macro-parentheses)

// Which thread gets which of rand's numbers depends on the schedule too.
#define RANDOM_HOOK(Result, name, parameters, arguments) \
  HOOK Result name parameters {                          \
    give_up_proof(ProofGap::randomness);                 \
    return REAL(name) arguments;                         \
  }

RANDOM_HOOK(int, rand, () noexcept, ())
RANDOM_HOOK(long, random, () noexcept, ())
RANDOM_HOOK(ssize_t, getrandom, (void* bytes, std::size_t size, unsigned flags), (bytes, size, flags))
RANDOM_HOOK(int, getentropy, (void* bytes, std::size_t size), (bytes, size))

// NOLINTEND(readability-inconsistent-declaration-parameter-name, bugprone-macro-parentheses)

}  // namespace fenceline::simulator
