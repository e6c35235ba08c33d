// One atomic operation, as a memory is asked to make it, and what came of it.
#pragma once

#include <algorithm>
#include <cstring>
#include <optional>

#include "simulator/protocol/protocol.hpp"
#include "simulator/runtime/own_memory.hpp"

namespace fenceline::simulator {

__extension__ using Word = unsigned __int128;

constexpr bool acquires(MemoryOrder order) { return order != MemoryOrder::relaxed && order != MemoryOrder::release; }
constexpr bool releases(MemoryOrder order) { return order >= MemoryOrder::release; }

struct AtomicAccess {
  Address address = 0;
  unsigned size = 0;
  MemoryOrder order = MemoryOrder::relaxed;
  Word (*change)(Word old, Word operand) = nullptr;  // null for a load
  bool reads = true;
  Word operand = 0;
  std::optional<Word> expected;  // of a compare-exchange
  MemoryOrder failure_order = MemoryOrder::relaxed;
  bool is_weak = false;
  bool takes_newest = false;
  std::uint64_t event = 0;
};

struct AtomicResult {
  Word read = 0;
  std::optional<Word> written;
  bool is_initial = false;         // no atomic operation wrote what it read
  bool is_news = false;            // the thread had not seen that store before
  std::uint64_t missed_event = 0;  // a later store that it did not see, or that its own store went before
  Word missed_value = 0;
};

inline MemoryOrder stronger_of(MemoryOrder a, MemoryOrder b) {
  if (std::max(a, b) == MemoryOrder::release && acquires(std::min(a, b))) return MemoryOrder::acq_rel;
  return std::max(a, b);
}

inline Word in_memory(Address address, unsigned size) {
  Word value = 0;
  std::memcpy(&value, bytes_at(address), size);
  return value;
}

// What the access stores in place of the old value.
inline Word value_after(const AtomicAccess& access, Word old) {
  const Word value = access.change(old, access.operand);
  return access.size == sizeof value ? value : value & ((Word{1} << 8 * access.size) - 1);
}

// The atomic objects, by address and size, that have some of these bytes.
template <class Objects>
auto objects_within(Objects& objects, Address address, std::size_t size) {
  auto first = objects.lower_bound({address - sizeof(Word), 0});
  const auto end = objects.lower_bound({address + size, 0});
  List<decltype(first)> found;
  for (; first != end; ++first)
    if (address < first->first.first + first->first.second) found.push_back(first);
  return found;
}

}  // namespace fenceline::simulator
