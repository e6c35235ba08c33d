// Plain accesses, as -fsanitize=thread reports them.
#include <cstring>

#include "simulator/runtime/hook.hpp"

namespace fenceline::simulator {
namespace {

[[gnu::always_inline]] inline void touch(Event::Kind kind, const void* address, std::size_t size) {
  if (simulated && size > 0)
    enter([=](Execution& execution) { execution.access(kind, address_of(address), size); }, CALLER);
}

// Inlined, so that the caller is the hook's.
[[gnu::always_inline]] inline void reads(const void* address, std::size_t size) {
  touch(Event::Kind::read, address, size);
}
[[gnu::always_inline]] inline void writes(const void* address, std::size_t size) {
  touch(Event::Kind::write, address, size);
}

[[gnu::always_inline]] inline void* copies(void* to, const void* from, std::size_t size) {
  reads(from, size);
  writes(to, size);
  return std::memmove(to, from, size);
}

[[gnu::always_inline]] inline void* fills(void* to, int byte, std::size_t size) {
  writes(to, size);
  return std::memset(to, byte, size);
}

}  // namespace

// NOLINTBEGIN(bugprone-reserved-identifier): the compilers and the linker choose these names

#define ACCESS_HOOKS(kind, size)                                               \
  HOOK void __tsan_##kind##read##size(void* address) { reads(address, size); } \
  HOOK void __tsan_##kind##write##size(void* address) { writes(address, size); }
#define ACCESS_HOOKS_FOR_ALL_SIZES(kind) \
  ACCESS_HOOKS(kind, 1) ACCESS_HOOKS(kind, 2) ACCESS_HOOKS(kind, 4) ACCESS_HOOKS(kind, 8) ACCESS_HOOKS(kind, 16)

ACCESS_HOOKS_FOR_ALL_SIZES()
ACCESS_HOOKS_FOR_ALL_SIZES(unaligned_)

HOOK void __tsan_read_range(void* address, std::size_t size) { reads(address, size); }
HOOK void __tsan_write_range(void* address, std::size_t size) { writes(address, size); }
HOOK void __tsan_vptr_read(void** address) { reads(address, sizeof(void*)); }

// A destructor stores the pointer that is there already, and that is no race.
HOOK void __tsan_vptr_update(void** address, void* value) {
  if (*address != value) writes(address, sizeof(void*));
}

HOOK void __tsan_func_entry(void* caller) {
  if (!simulated) return;
  Thread& thread = simulated->running();
  thread.calls.push_back({address_of(caller), simulated->context_of(address_of(caller))});
  thread.live_from = address_of(__builtin_dwarf_cfa());
}

#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wframe-address"
HOOK void __tsan_func_exit() {
  if (!simulated) return;
  Thread& thread = simulated->running();
  if (thread.calls.size() > 1) thread.calls.pop_back();
  if (thread.calls.size() < thread.clock_depth) {
    thread.clock = 0;
    thread.clock_depth = 0;
  }
  // Such a program is built with frame pointers, but GCC cannot follow them on RISC-V.
#if !defined(__riscv)
  if (!simulated->plan().sees_all_code) return;
  thread.live_from = address_of(__builtin_frame_address(1));
  if (thread.lowest_lent < thread.live_from) enter([](Execution& execution) { execution.check_lent_locals(); });
#endif
}
#pragma GCC diagnostic pop

// What a function that is marked no_sanitize calls for its plain accesses.
HOOK void fenceline_unchecked_access() {}

HOOK void __tsan_init() {}
HOOK void __tsan_ignore_thread_begin() {}
HOOK void __tsan_ignore_thread_end() {}

// Newer Clangs call these; otherwise the linker is told to, with --wrap.
HOOK void* __tsan_memmove(void* to, const void* from, std::size_t size) { return copies(to, from, size); }
HOOK void* __tsan_memcpy(void* to, const void* from, std::size_t size) { return copies(to, from, size); }
HOOK void* __wrap_memcpy(void* to, const void* from, std::size_t size) { return copies(to, from, size); }
HOOK void* __wrap_memmove(void* to, const void* from, std::size_t size) { return copies(to, from, size); }
HOOK void* __tsan_memset(void* to, int byte, std::size_t size) { return fills(to, byte, size); }
HOOK void* __wrap_memset(void* to, int byte, std::size_t size) { return fills(to, byte, size); }

HOOK int __wrap_memcmp(const void* a, const void* b, std::size_t size) {
  const int order = std::memcmp(a, b, size);
  // Past a difference, nothing need be read.
  const std::size_t certain = order == 0 ? size : 1;
  reads(a, certain);
  reads(b, certain);
  return order;
}

HOOK char* __wrap_strcpy(char* to, const char* from) {
  return static_cast<char*>(copies(to, from, std::strlen(from) + 1));
}

// NOLINTEND(bugprone-reserved-identifier)

}  // namespace fenceline::simulator
