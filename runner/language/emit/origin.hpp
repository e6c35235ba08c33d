// Which part of a test an instruction came from. Generated code says so with #line, and the compiler carries the number
// into its assembly. So the number holds all that a listing needs, and no name: threads that differ only in names share
// code.
#pragma once

#include <cstdint>
#include <string>

#include "base/abi/kernel_source.hpp"
#include "language/ir/order.hpp"

namespace fenceline::language {

struct Origin {
  enum class Kind : std::uint8_t { none, load, store, update, fence };
  Kind kind = Kind::none;
  Order order = Order::plain;
  int location = -1;
  int statement = 0;  // its place among the thread's statements, without the comments

  static constexpr int lines_for_a_statement = 100'000;

  int line() const {
    return abi::first_access_line + statement * lines_for_a_statement + (location + 1) * 100 +
           static_cast<int>(kind) * 10 + static_cast<int>(order);
  }
  static Origin of_line(int line) {
    if (line < abi::first_access_line) return {};
    return {static_cast<Kind>(line / 10 % 10), static_cast<Order>(line % 10), line % lines_for_a_statement / 100 - 1,
            (line - abi::first_access_line) / lines_for_a_statement};
  }
};

inline std::string line_directive(int line) { return "\n#line " + std::to_string(line) + "\n"; }

// Code on one line, within the code of a test.
inline std::string with_origin(Origin origin, const std::string& code) {
  return line_directive(origin.line()) + code + line_directive(abi::first_test_line);
}

}  // namespace fenceline::language
