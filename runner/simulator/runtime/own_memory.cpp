#include "simulator/runtime/own_memory.hpp"

#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <bit>
#include <new>
#include <utility>

namespace fenceline::simulator {
namespace {

constexpr std::size_t chunk_size = 1 << 20;
constexpr std::size_t smallest_block = 16;

// For each power of two, a chain of free blocks.
std::array<void*, 64> free_blocks{};
char* chunk = nullptr;
std::size_t left_in_chunk = 0;

std::size_t size_class(std::size_t size) { return std::bit_width(std::max(size, smallest_block) - 1); }

}  // namespace

char* reserve_pages(std::size_t size) {
  constexpr int flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE;
#ifdef __linux__
  // Not mmap, which is a hook, and would take the pages for the program's.
  const long pages = syscall(SYS_mmap, 0L, size, PROT_READ | PROT_WRITE, flags, -1L, 0L);
#else
  // Only the tests build this file here, with no hooks. Darwin's syscall returns an int, which holds no address.
  const auto pages = reinterpret_cast<long>(mmap(nullptr, size, PROT_READ | PROT_WRITE, flags, -1, 0));
#endif
  if (pages == -1) throw std::bad_alloc();
  return bytes_at(pages);
}

void* own_allocate(std::size_t size) {
  void*& first = free_blocks[size_class(size)];
  if (first) return std::exchange(first, *static_cast<void**>(first));
  size = std::size_t{1} << size_class(size);
  if (size >= chunk_size) return reserve_pages(size);
  if (size > left_in_chunk) chunk = reserve_pages(left_in_chunk = chunk_size);
  left_in_chunk -= size;
  return std::exchange(chunk, chunk + size);
}

void own_free(void* block, std::size_t size) {
  *static_cast<void**>(block) = std::exchange(free_blocks[size_class(size)], block);
}

}  // namespace fenceline::simulator
