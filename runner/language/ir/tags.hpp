// A dialect tags its operations, and a model turns tags into sets, as in herd7. The two share only a tag's name, so a
// new architecture brings its own without touching this file.
#pragma once

#include <cstdint>
#include <string_view>

namespace fenceline::language {

class Tags {
 public:
  constexpr Tags() = default;
  // Equal names give the same tag. It takes a lock, so keep the result in a constant.
  static Tags named(std::string_view name);

  // Whether the two have a tag in common.
  bool has(Tags other) const { return (bits_ & other.bits_) != 0; }
  friend Tags operator|(Tags a, Tags b) { return Tags(a.bits_ | b.bits_); }
  bool operator==(const Tags&) const = default;

 private:
  explicit Tags(std::uint64_t bits) : bits_(bits) {}

  std::uint64_t bits_ = 0;
};

}  // namespace fenceline::language
