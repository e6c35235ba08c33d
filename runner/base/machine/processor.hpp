// The few instructions that the engine needs from a processor.
#pragma once

#include <cstdint>

namespace fenceline::inline base {

// Apple's cores, and Intel's prefetcher, work in pairs of 64-byte lines.
constexpr int line_size = 64;
constexpr int line_pair_size = 128;

#if defined(__x86_64__)

constexpr const char* native_architecture = "x86_64";

inline std::uint64_t read_clock() { return __builtin_ia32_rdtsc(); }
inline void finish_earlier_instructions() { asm volatile("lfence" ::: "memory"); }
inline void spin_hint() { asm volatile("pause"); }
inline void flush_line(const void* address) { asm volatile("clflush (%0)" ::"r"(address) : "memory"); }
inline void finish_memory_accesses() { asm volatile("mfence" ::: "memory"); }

#elif defined(__aarch64__)

constexpr const char* native_architecture = "aarch64";

inline void finish_earlier_instructions() { asm volatile("isb" ::: "memory"); }
// Without the barrier, the counter may be read far ahead of its place.
inline std::uint64_t read_clock() {
  std::uint64_t ticks = 0;
  asm volatile("isb\n\tmrs %0, cntvct_el0" : "=r"(ticks));
  return ticks;
}
inline void spin_hint() { asm volatile("yield"); }
inline void flush_line(const void* address) { asm volatile("dc civac, %0" ::"r"(address) : "memory"); }
inline void finish_memory_accesses() { asm volatile("dsb ish" ::: "memory"); }

#elif defined(__riscv) && __riscv_xlen == 64

constexpr const char* native_architecture = "riscv64";
inline void finish_earlier_instructions() { asm volatile("fence" ::: "memory"); }
inline std::uint64_t read_clock() {
  std::uint64_t ticks = 0;
  asm volatile("rdtime %0" : "=r"(ticks));
  return ticks;
}
inline void spin_hint() { asm volatile("nop"); }
// The base ISA cannot flush a line.
inline void flush_line(const void* /*address*/) {}
inline void finish_memory_accesses() { asm volatile("fence" ::: "memory"); }

#else
#error "fenceline supports x86-64, AArch64 and RV64"
#endif

// About a cycle a step: finer than any clock, which on Arm may tick at only 24 MHz.
inline void delay_steps(int steps) {
  for (; steps > 0; --steps) asm volatile("" : "+r"(steps));
}

}  // namespace fenceline::inline base
