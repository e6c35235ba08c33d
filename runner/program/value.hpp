// Integers and what can be done to them. The models and the generated code must agree on every case here.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace fenceline {

// A number or an address. The models keep addresses in a range of their own, far from any count or small mask, so
// that a register, a cell and a state can hold either.
using Value = std::int64_t;

// Of a location's first element. Adding i gives element i, and no 32-bit offset reaches another location.
constexpr Value address_of(int location) { return Value{0xADD'000 + location} << 36; }

struct IntType {
  int bits = 32;  // 1 stands for bool
  bool is_signed = true;

  int bytes() const { return (bits + 7) / 8; }
  bool operator==(const IntType&) const = default;
};

constexpr IntType int_type{32, true};
constexpr IntType long_type{64, true};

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
bool yields_truth_value(Operator op);

std::string_view spelling(Operator op);
// Higher binds tighter, as in C.
int precedence(Operator op);
std::string value_text(Value value, IntType type);

}  // namespace fenceline
