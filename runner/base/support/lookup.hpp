// Searches in small containers that the standard library has no word for.
#pragma once

#include <algorithm>
#include <iterator>
#include <string_view>

namespace fenceline::inline base {

// std::ranges::contains, which C++20 lacks.
template <class Range, class Item>
bool has(const Range& items, const Item& item) {
  return std::find(std::begin(items), std::end(items), item) != std::end(items);
}

// The first item that the predicate accepts, or null.
template <class Range, class Predicate>
auto* find_first(Range& items, Predicate accepts) {
  const auto found = std::find_if(std::begin(items), std::end(items), accepts);
  return found == std::end(items) ? nullptr : &*found;
}

template <class Range>
auto* find_named(Range& items, std::string_view name) {
  return find_first(items, [&](const auto& item) { return item.name == name; });
}

template <class Range, class Item>
void add_once(Range& items, const Item& item) {
  if (!has(items, item)) items.push_back(item);
}

template <class Range>
int count_of(const Range& items) {
  return static_cast<int>(std::size(items));
}

}  // namespace fenceline::inline base
