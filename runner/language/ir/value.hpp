// Integers and what can be done to them. The models and the generated code must agree on every case here.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "language/ir/ids.hpp"

namespace fenceline::language {

// A number or an address. The models keep addresses in a range of their own, far from any count or small mask, so
// that a register, a cell and a state can hold either.
using Value = std::int64_t;

constexpr int address_shift = 36;
constexpr Value first_address = Value{0xADD'000} << address_shift;

// Of a location's first byte. No 32-bit offset reaches another location.
constexpr Value address_of(LocationId location) { return first_address + (Value{location} << address_shift); }
constexpr Value offset_of(Value address) { return address & ((Value{1} << address_shift) - 1); }
// The location that a value points into; empty for a number.
constexpr std::optional<LocationId> location_of(Value value) {
  constexpr LocationId most_locations{512};
  if (value < first_address || value >= address_of(most_locations)) return std::nullopt;
  return LocationId(static_cast<int>((value - first_address) >> address_shift));
}

// A pointer is a 64-bit integer that knows what it points to.
struct IntType {
  int bits = 32;  // 1 stands for bool
  bool is_signed = true;
  std::uint8_t stars = 0;
  std::uint8_t base_bits = 0;  // of what is left when all the stars are gone; 0 for void
  bool base_is_signed = false;

  int bytes() const { return (bits + 7) / 8; }
  bool is_pointer() const { return stars > 0; }
  bool operator==(const IntType&) const = default;
};

constexpr IntType int_type{32, true};
constexpr IntType long_type{64, true};
constexpr IntType bool_type{1, false};
constexpr IntType void_type{0, false};

IntType pointer_to(IntType type);
IntType pointee(IntType pointer);
// How far adding 1 moves a value of this type.
int stride_of(IntType type);

enum class Operator : std::uint8_t {
  add,
  subtract,
  multiply,
  divide,
  remainder,
  bit_and,
  bit_or,
  bit_xor,
  shift_left,
  shift_right,
  equal,
  unequal,
  less,
  less_equal,
  greater,
  greater_equal,
  logical_and,
  logical_or,
  logical_not,
  negate,
  bit_not,
  replace,  // gives its right operand: a move or an exchange
  clear_bits,
};

// The value after conversion to the type.
Value wrap(Value value, IntType type);
// C's usual arithmetic conversions.
IntType common_type(IntType a, IntType b);
// Converts both operands to the type and wraps on overflow. Empty on division by zero.
std::optional<Value> apply(Operator op, Value left, Value right, IntType type);
// Whether the result would depend on where in memory a location lies, which no model knows.
bool needs_address_bits(Operator op, Value left, Value right, IntType type);

bool yields_truth_value(Operator op);

std::string_view spelling(Operator op);
// Higher binds tighter, as in C.
int precedence(Operator op);
std::string value_text(Value value, IntType type);

}  // namespace fenceline::language
