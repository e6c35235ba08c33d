#include "language/ir/value.hpp"

#include <algorithm>
#include <array>

namespace fenceline::language {
namespace {

struct OperatorSyntax {
  std::string_view spelling;
  int precedence;
};

constexpr std::array<OperatorSyntax, 23> operator_syntax{{
    {"+", 9},  {"-", 9},  {"*", 10}, {"/", 10}, {"%", 10}, {"&", 5},  {"|", 3},  {"^", 4},
    {"<<", 8}, {">>", 8}, {"==", 6}, {"!=", 6}, {"<", 7},  {"<=", 7}, {">", 7},  {">=", 7},
    {"&&", 2}, {"||", 1}, {"!", 11}, {"-", 11}, {"~", 11}, {"=", 0},  {"&~", 0},
}};

std::uint64_t bits_of(Value value) { return static_cast<std::uint64_t>(value); }

// Unsigned arithmetic wraps where signed arithmetic would be undefined.
std::uint64_t compute(Operator op, Value left, Value right, IntType type) {
  const std::uint64_t a = bits_of(left);
  const std::uint64_t b = bits_of(right);
  const bool less = type.is_signed ? left < right : a < b;
  const auto shift = b & bits_of(type.bits - 1);
  switch (op) {
    case Operator::add: return a + b;
    case Operator::subtract: return a - b;
    case Operator::multiply: return a * b;
    case Operator::divide:
      if (!type.is_signed) return a / b;
      return right == -1 ? -a : bits_of(left / right);
    case Operator::remainder:
      if (!type.is_signed) return a % b;
      return right == -1 ? 0 : bits_of(left % right);
    case Operator::bit_and: return a & b;
    case Operator::bit_or: return a | b;
    case Operator::bit_xor: return a ^ b;
    case Operator::shift_left: return a << shift;
    case Operator::shift_right: return type.is_signed ? bits_of(left >> shift) : a >> shift;
    case Operator::equal: return a == b;
    case Operator::unequal: return a != b;
    case Operator::less: return less;
    case Operator::less_equal: return less || a == b;
    case Operator::greater: return !less && a != b;
    case Operator::greater_equal: return !less;
    case Operator::logical_and: return a && b;
    case Operator::logical_or: return a || b;
    case Operator::logical_not: return !a;
    case Operator::negate: return -a;
    case Operator::bit_not: return ~a;
    case Operator::replace: return b;
    case Operator::clear_bits: return a & ~b;
  }
  return 0;
}

}  // namespace

Value wrap(Value value, IntType type) {
  if (type.bits == 1) return value != 0;
  const int unused = 64 - type.bits;
  const std::uint64_t raised = bits_of(value) << unused;
  return type.is_signed ? static_cast<Value>(raised) >> unused : static_cast<Value>(raised >> unused);
}

IntType pointer_to(IntType type) {
  if (!type.is_pointer()) return {64, true, 1, static_cast<std::uint8_t>(type.bits), type.is_signed};
  ++type.stars;
  return type;
}

IntType pointee(IntType pointer) {
  if (pointer.stars == 1) return {pointer.base_bits, pointer.base_is_signed};
  --pointer.stars;
  return pointer;
}

int stride_of(IntType type) { return type.is_pointer() ? std::max(1, pointee(type).bytes()) : 1; }

bool needs_address_bits(Operator op, Value left, Value right, IntType type) {
  if (!location_of(left) && !location_of(right)) return false;
  if (type.bits == 1 || (left == right && (op == Operator::bit_xor || op == Operator::subtract))) return false;
  // Every location is aligned, so its lowest bits are known, and can hold a mark.
  constexpr Value marks = 3;
  const Value other = location_of(left) ? right : left;
  const bool is_small = other >= 0 && other <= marks;
  if (op == Operator::bit_and && is_small) return false;
  if (type.bits < 64) return true;
  switch (op) {
    case Operator::add: return location_of(other).has_value();
    case Operator::bit_and: return left != right && (other | marks) != -1;
    case Operator::bit_or:
    case Operator::bit_xor:
    case Operator::clear_bits: return left != right && !is_small;
    case Operator::less:
    case Operator::less_equal:
    case Operator::greater:
    case Operator::greater_equal: return other != 0 && location_of(left) != location_of(right);
    case Operator::subtract:
    case Operator::replace: return false;
    default: return !yields_truth_value(op);
  }
}

IntType common_type(IntType a, IntType b) {
  if (a.bits < 32) a = int_type;
  if (b.bits < 32) b = int_type;
  if (a.is_pointer() || b.is_pointer()) return long_type;
  if (a.bits != b.bits) return a.bits > b.bits ? a : b;
  return {a.bits, a.is_signed && b.is_signed};
}

std::optional<Value> apply(Operator op, Value left, Value right, IntType type) {
  left = wrap(left, type);
  right = wrap(right, type);
  if (right == 0 && (op == Operator::divide || op == Operator::remainder)) return std::nullopt;
  return wrap(static_cast<Value>(compute(op, left, right, type)), type);
}

bool yields_truth_value(Operator op) { return op >= Operator::equal && op <= Operator::logical_not; }

std::string_view spelling(Operator op) { return operator_syntax.at(static_cast<std::size_t>(op)).spelling; }

int precedence(Operator op) { return operator_syntax.at(static_cast<std::size_t>(op)).precedence; }

std::string value_text(Value value, IntType type) {
  return type.is_signed ? std::to_string(value) : std::to_string(bits_of(value));
}

}  // namespace fenceline::language
