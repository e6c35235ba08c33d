// Numbers that know what they count, so that a thread cannot be passed where a cell is meant.
#pragma once

#include <type_traits>
#include <vector>

namespace fenceline::inline base {

// It reads as an int, but only an explicit conversion makes one.
template <class Tag>
class Id {
 public:
  constexpr Id() = default;
  constexpr explicit Id(int number) : number_(number) {}
  template <class OtherTag>
  Id(Id<OtherTag>) = delete;

  constexpr operator int() const { return number_; }
  constexpr Id plus(int steps) const { return Id(number_ + steps); }
  constexpr Id& operator++() { return *this = plus(1); }
  constexpr Id& operator--() { return *this = plus(-1); }

 private:
  int number_ = 0;
};

template <class A, class B>
requires(!std::is_same_v<A, B>) bool operator==(Id<A>, Id<B>) = delete;
template <class A, class B>
requires(!std::is_same_v<A, B>) bool operator<(Id<A>, Id<B>) = delete;

// A vector that only one kind of id can index.
template <class Key, class Item>
struct IdVector : std::vector<Item> {
  using std::vector<Item>::vector;

  Item& operator[](Key id) { return std::vector<Item>::operator[](id); }
  const Item& operator[](Key id) const { return std::vector<Item>::operator[](id); }
  // The id that the next item will get.
  Key end_id() const { return Key(static_cast<int>(this->size())); }
};

}  // namespace fenceline::inline base
