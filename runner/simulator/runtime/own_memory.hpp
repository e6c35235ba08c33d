// The runtime's own containers. The program's heap is wound back after each execution, and the program may have
// replaced operator new, so nothing that an execution changes can live there.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <vector>

namespace fenceline::simulator {

using Address = std::uintptr_t;

inline Address address_of(const volatile void* pointer) { return reinterpret_cast<Address>(pointer); }
// NOLINTNEXTLINE(performance-no-int-to-ptr): the runtime keeps the program's addresses as numbers
inline char* bytes_at(Address address) { return reinterpret_cast<char*>(address); }

// Zeroed pages that cost nothing until they are touched, and are kept until the process ends.
char* reserve_pages(std::size_t size);
// Not thread-safe: one simulation runs at a time, on one real thread.
void* own_allocate(std::size_t size);
void own_free(void* block, std::size_t size);

template <class Item>
struct OwnAllocator {
  using value_type = Item;
  OwnAllocator() = default;
  template <class Other>
  OwnAllocator(const OwnAllocator<Other>& /*other*/) {}
  // NOLINTBEGIN(bugprone-sizeof-expression): an item may be a pointer
  Item* allocate(std::size_t count) { return static_cast<Item*>(own_allocate(count * sizeof(Item))); }
  void deallocate(Item* items, std::size_t count) { own_free(items, count * sizeof(Item)); }
  // NOLINTEND(bugprone-sizeof-expression)
  bool operator==(const OwnAllocator&) const = default;
};

template <class Item>
using List = std::vector<Item, OwnAllocator<Item>>;
template <class Key, class Item>
using Map = std::map<Key, Item, std::less<>, OwnAllocator<std::pair<const Key, Item>>>;

}  // namespace fenceline::simulator
