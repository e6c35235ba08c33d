// The program's heap. Within an execution no block is used twice, so that a use after free is always seen.
#pragma once

#include <algorithm>
#include <span>

#include "simulator/runtime/fiber.hpp"

namespace fenceline::simulator {

// What a new block is filled with, so that a read of memory that was never written does not pass for a zero.
constexpr unsigned char junk_byte = 0xa5;

inline bool is_junk(const void* bytes, std::size_t size) {
  return std::ranges::all_of(std::span(static_cast<const unsigned char*>(bytes), size),
                             [](unsigned char byte) { return byte == junk_byte; });
}

// From now on, blocks come from one arena, which can be wound back. Until then they are the C library's.
void use_arena();
// What has been handed out so far.
Span arena_in_use();
// Takes back, and clears, all that was handed out after this, and unmaps what the program mapped.
void wind_arena_back(const Span& kept);
// Once an execution has ended.
void free_quarantine(const List<void*>& blocks);

}  // namespace fenceline::simulator
