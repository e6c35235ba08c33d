#include "simulator/runtime/hook.hpp"

#include <array>

namespace fenceline::simulator {

volatile std::uint64_t hook_calls = 0;

void* find_real(const char* name) {
  Execution* const execution = std::exchange(simulated, nullptr);
  void* function = dlsym(RTLD_NEXT, name);
  simulated = execution;
  return function;
}

[[gnu::noinline]] void scrub_stack() {
  std::array<char, 4096> below{};
  asm volatile("" ::"r"(below.data()) : "memory");
}

}  // namespace fenceline::simulator
