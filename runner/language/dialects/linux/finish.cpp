// What a kernel test needs once all its threads have been read.
#include <fmt/format.h>

#include "base/support/lookup.hpp"
#include "language/dialects/linux/linux.hpp"
#include "language/syntax/limits.hpp"

namespace fenceline::language {

namespace {

void widen(IntType& type) {
  type.bits = type.bits == 1 ? 1 : 64;
  if (type.is_pointer()) type.base_bits = 64;
}

// Linux's tests keep pointers in ints, and give one location several types. herd7 takes every value for a word.
void widen_everything(Test& test) {
  const std::vector<Location> before = test.locations;
  const auto rescale = [&](Value& value) {
    if (const auto target = location_of(value); target && *target < count_of(before))
      value = address_of(*target) + offset_of(value) / before[*target].type.bytes() * long_type.bytes();
  };
  for (Location& location : test.locations) {
    widen(location.type);
    std::ranges::for_each(location.initial, rescale);
  }
  for (Thread& thread : test.threads) {
    for (Register& reg : thread.registers) {
      widen(reg.type);
      rescale(reg.initial);
    }
    for_each_statement(thread.body, [&](Statement& statement) {
      for_each_expr(statement.expr, [](Expr& expr) {
        if (expr.kind != Expr::Kind::constant) widen(expr.type);
      });
    });
  }
}

bool mentions_addresses(const Test& test) {
  bool found = has_pointers(test);
  for (const Location& location : test.locations)
    found |= std::ranges::any_of(location.initial, [](Value value) { return location_of(value).has_value(); });
  for (const Thread& thread : test.threads) {
    for (const Register& reg : thread.registers) found |= location_of(reg.initial).has_value();
    for_each_access(thread.body,
                    [&](const Expr& access, const Statement&) { found |= access.args[0].index == by_pointer; });
  }
  return found;
}

}  // namespace

void finish_linux_test(CFile& file) {
  Test& test = file.draft.test;
  if (file.has_mixed_types || mentions_addresses(test)) {
    widen_everything(test);
    file.draft.default_type = long_type;
  }
  add_rcu_state(test);
  if (cell_count(test) > limits::cells)
    file.draft.in.fail(file.draft.in.peek(),
                       fmt::format("with RCU's own, the test has more than the limit of {} locations", limits::cells));
}

}  // namespace fenceline::language
