// The way from the program into the runtime.
#pragma once

#include <dlfcn.h>

#include <type_traits>
#include <utility>

#include "base/support/errors.hpp"
#include "simulator/runtime/execution.hpp"

namespace fenceline::simulator {

// The program calls a hook in place of a library's function, or because the compiler has put the call in.
#define HOOK extern "C" __attribute__((visibility("default")))
#define CALLER address_of(__builtin_return_address(0))
// The library's own. It is looked up on first use, with no guard, since __cxa_guard_acquire is a hook too.
#define REAL(name) REAL_NAMED(name, #name)
#define REAL_NAMED(name, symbol)                                                                                   \
  ([] {                                                                                                            \
    static void* found = nullptr;                                                                                  \
    if (!__atomic_load_n(&found, __ATOMIC_RELAXED)) __atomic_store_n(&found, find_real(symbol), __ATOMIC_RELAXED); \
    return reinterpret_cast<decltype(&(name))>(__atomic_load_n(&found, __ATOMIC_RELAXED));                         \
  }())

void* find_real(const char* name);

// Counts the calls, so that the guard can tell that there are none.
extern volatile std::uint64_t hook_calls;

// Clears the stack below the caller. What the runtime left there would become part of the program's next frames.
void scrub_stack();

template <class Work>
[[gnu::noinline]] void work_below(Work& work, Address caller) {
  Execution& execution = *std::exchange(simulated, nullptr);
  hook_calls = hook_calls + 1;
  execution.running().caller = caller;
  execution.running().trail = 0;
  execution.running().stack_in_use = address_of(__builtin_dwarf_cfa());
  // An exception of ours must not reach the program, which could swallow it.
  try {
    work(execution);
  } catch (const OwnBug& bug) {
    execution.end(std::nullopt, Cause::own_bug, bug.what());
  }
  simulated = &execution;
}

// Only in a simulated thread.
template <class Work>
[[gnu::always_inline]] inline auto enter(Work work, Address caller = 0) {
  // Puts the program's registers on its stack, where they count towards its signature.
  __builtin_unwind_init();
  using Result = std::invoke_result_t<Work, Execution&>;
  if constexpr (std::is_void_v<Result>) {
    work_below(work, caller);
    if (simulated->wants_clean_stack()) scrub_stack();
  } else {
    Result result{};
    enter([&](Execution& execution) { result = work(execution); }, caller);
    return result;
  }
}

// Stops a simulated thread's execution with no answer.
inline void refuse(Cause reason) {
  if (simulated) enter([=](Execution& execution) { execution.end(std::nullopt, reason); });
}

// Stops a proof, and lets a sample go on.
inline void give_up_proof(ProofGap gap) {
  if (simulated && simulated->is_proving()) enter([=](Execution& execution) { execution.give_up_proof(gap); });
}

// Of a futex. Gives 0 or a negative error.
int wait_on_futex(Execution& execution, Address word, std::uint32_t expected, Nanoseconds deadline);
int wake_futex(Execution& execution, Address word, int most);

// The moment in simulated time that a deadline on any clock stands for.
Nanoseconds deadline_of(const timespec* time);

}  // namespace fenceline::simulator
