#include "simulator/runtime/heap.hpp"

#include <malloc.h>
#include <sys/mman.h>

#include <cerrno>
#include <cstdarg>
#include <cstring>

#include "simulator/runtime/hook.hpp"

namespace fenceline::simulator {

// NOLINTBEGIN(bugprone-reserved-identifier): glibc's names
extern "C" void* __libc_memalign(std::size_t alignment, std::size_t size);
extern "C" void* __libc_realloc(void* block, std::size_t size);
extern "C" void __libc_free(void* block);
// NOLINTEND(bugprone-reserved-identifier)

namespace {

constexpr std::size_t arena_size = std::size_t{4} << 30;
constexpr std::size_t usual_alignment = 16;
constexpr std::size_t page_size = 1 << 16;
// Above this, fresh pages are cheaper than clearing.
constexpr std::size_t most_to_clear = 4 << 20;
// Filling more of a block would make a large, sparsely used one slow.
constexpr std::size_t most_junk = 1 << 16;

// In a proof each thread allocates from a part of its own, so that its addresses do not depend on the schedule.
constexpr std::size_t part_size = arena_size / (most_proved_threads + 1) / page_size * page_size;

Span arena;
std::array<std::size_t, most_proved_threads> used_of_parts{};
List<Span> mappings;
Address next_free = 0;

Address rounded_up(Address address, std::size_t unit) { return (address + unit - 1) / unit * unit; }
std::size_t& size_before(void* block) { return static_cast<std::size_t*>(block)[-1]; }

Address part_of(std::size_t slot) { return arena.first + (slot + 1) * part_size; }

void clear(Address first, Address end) {
  const Address cleared = std::min(end, rounded_up(first + most_to_clear, page_size));
  std::memset(bytes_at(first), 0, cleared - first);
  if (cleared < end) madvise(bytes_at(cleared), end - cleared, MADV_DONTNEED);
}

void* from_own_part(std::size_t size, std::size_t alignment) {
  const std::size_t slot = simulated->running().slot;
  const Address first = rounded_up(part_of(slot) + used_of_parts[slot] + sizeof size, alignment);
  if (size >= arena_size) return nullptr;
  if (first + size > part_of(slot + 1) || next_free > part_of(0)) give_up_proof(ProofGap::large_block);
  used_of_parts[slot] = first + size - part_of(slot);
  size_before(bytes_at(first)) = size;
  return bytes_at(first);
}

void* from_arena(std::size_t size, std::size_t alignment) {
  if (simulated && simulated->is_proving()) return from_own_part(size, alignment);
  const Address first = rounded_up(next_free + sizeof size, alignment);
  if (size >= arena_size) return nullptr;
  if (!arena.holds(first + size)) {
    refuse(Cause::too_much_memory);
    return nullptr;
  }
  next_free = first + size;
  size_before(bytes_at(first)) = size;
  return bytes_at(first);
}

void* allocate(std::size_t size, std::size_t alignment = usual_alignment) {
  size = std::max<std::size_t>(size, 1);
  alignment = std::max(alignment, usual_alignment);
  void* block = arena.size > 0 ? from_arena(size, alignment) : __libc_memalign(alignment, size);
  if (!block || !simulated) return block;
  std::memset(block, junk_byte, std::min(size, most_junk));
  enter([=](Execution& execution) { execution.allocated(address_of(block), size); });
  return block;
}

}  // namespace

void use_arena() {
  arena = {address_of(reserve_pages(arena_size)), arena_size};
  next_free = arena.first;
}

Span arena_in_use() { return {arena.first, next_free - arena.first}; }

void wind_arena_back(const Span& kept) {
  clear(kept.first + kept.size, std::exchange(next_free, kept.first + kept.size));
  for (std::size_t slot = 0; slot < used_of_parts.size(); ++slot)
    if (const std::size_t used = std::exchange(used_of_parts[slot], 0)) clear(part_of(slot), part_of(slot) + used);
  for (const Span& mapping : mappings) munmap(bytes_at(mapping.first), mapping.size);
  mappings.clear();
}

void free_quarantine(const List<void*>& blocks) {
  for (void* block : blocks) __libc_free(block);
}

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)

HOOK std::size_t malloc_usable_size(void* block) noexcept {
  return arena.holds(address_of(block)) ? size_before(block) : REAL(malloc_usable_size)(block);
}

HOOK void free(void* block) noexcept {
  if (!block) return;
  if (!simulated) return arena.size > 0 ? void() : __libc_free(block);
  enter([=](Execution& execution) {
    const bool is_new = execution.freed(address_of(block), malloc_usable_size(block));
    if (is_new && arena.size == 0) execution.quarantine.push_back(block);
  });
}

HOOK void* malloc(std::size_t size) noexcept { return allocate(size); }
HOOK void* memalign(std::size_t alignment, std::size_t size) noexcept { return allocate(size, alignment); }
HOOK void* aligned_alloc(std::size_t alignment, std::size_t size) noexcept { return allocate(size, alignment); }

HOOK int posix_memalign(void** block, std::size_t alignment, std::size_t size) noexcept {
  *block = allocate(size, alignment);
  return *block ? 0 : ENOMEM;
}

HOOK void* calloc(std::size_t count, std::size_t each) noexcept {
  std::size_t size = 0;
  void* block = __builtin_mul_overflow(count, each, &size) ? nullptr : allocate(size);
  return block ? std::memset(block, 0, size) : nullptr;
}

HOOK void* realloc(void* block, std::size_t size) noexcept {
  if (!simulated && arena.size == 0) return __libc_realloc(block, size);
  void* moved = allocate(size);
  if (!moved || !block) return moved;
  std::memcpy(moved, block, std::min(size, malloc_usable_size(block)));
  free(block);
  return moved;
}

HOOK void* mmap(void* wanted, std::size_t size, int access, int flags, int file, off_t offset) noexcept {
  void* pages = REAL(mmap)(wanted, size, access, flags, file, offset);
  if (!simulated || pages == MAP_FAILED) return pages;
  enter([=](Execution& execution) {
    execution.mapped(address_of(pages), size);
    if (arena.size > 0 && (flags & MAP_FIXED) == 0) mappings.push_back({address_of(pages), size});
  });
  return pages;
}

HOOK void* mmap64(void* wanted, std::size_t size, int access, int flags, int file, off64_t offset) noexcept {
  return mmap(wanted, size, access, flags, file, offset);
}

HOOK void* mremap(void* old, std::size_t old_size, std::size_t size, int flags, ...) noexcept {
  std::va_list more;
  va_start(more, flags);
  void* wanted = (flags & MREMAP_FIXED) != 0 ? va_arg(more, void*) : nullptr;
  va_end(more);
  void* pages = REAL(mremap)(old, old_size, size, flags, wanted);
  if (!simulated || pages == MAP_FAILED) return pages;
  enter([=](Execution& execution) {
    if (pages != old) execution.mapped(address_of(pages), size);
    const auto is_old = [=](const Span& mapping) { return mapping.holds(address_of(old)); };
    if (std::erase_if(mappings, is_old) > 0) mappings.push_back({address_of(pages), size});
  });
  return pages;
}

// The addresses stay taken until the execution ends, so that a later use crashes.
HOOK int munmap(void* pages, std::size_t size) noexcept {
  const auto holds_them = [=](const Span& mapping) { return mapping.holds(address_of(pages)); };
  if (!simulated || std::ranges::none_of(mappings, holds_them)) return REAL(munmap)(pages, size);
  enter([=](Execution& execution) {
    execution.step();
    // A proof has only one order of this and another thread's use, so that must count as a race.
    if (execution.is_proving()) execution.freed(address_of(pages), size);
  });
  return REAL(mmap)(pages, size, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED | MAP_NORESERVE, -1, 0) == pages
             ? 0
             : -1;
}

// NOLINTEND(readability-inconsistent-declaration-parameter-name)

}  // namespace fenceline::simulator
