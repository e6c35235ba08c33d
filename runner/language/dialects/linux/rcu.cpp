// RCU for the hardware and for the models of processors; lkmm has its own axiom.
//
// Each reader has a counter. Its low byte is how deep the reader is in critical sections, and the rest is how many it
// has left. A grace period waits for each reader that is inside to leave. The barrier in rcu_read_lock makes that safe,
// as in liburcu's "mb" flavour. Linux has none there, so a run here can miss reorderings that it would show.
#include <fmt/format.h>

#include "base/support/lookup.hpp"
#include "language/dialects/c/flatten.hpp"
#include "language/dialects/linux/linux.hpp"

namespace fenceline::language {
namespace {

constexpr Value depth_mask = 0xFF;
constexpr std::string_view snapshot_name = "rcu.seen";

std::string counter_name(std::ptrdiff_t thread) { return fmt::format("rcu.P{}", thread); }

bool calls(const Thread& thread, std::string_view prefix) {
  bool found = false;
  for_each_statement(thread.body, [&](const Statement& statement) { found |= statement.call.starts_with(prefix); });
  return found;
}

class RcuWriter {
 public:
  RcuWriter(const Test& test, const Thread& thread)
      : test_(test),
        own_(find_named(test.locations, counter_name(&thread - test.threads.data()))),
        seen_{.kind = Expr::Kind::local,
              .index = static_cast<int>(find_named(thread.registers, snapshot_name) - thread.registers.data())} {}

  void rewrite(Block& block) const {
    Block rewritten;
    for (Statement& statement : block) {
      rewrite(statement.body);
      rewrite(statement.other);
      Block replacement = implementation_of(statement);
      for_each_statement(replacement, [&](Statement& part) { part.line = part.line > 0 ? part.line : statement.line; });
      rewritten.insert(rewritten.end(), replacement.begin(), replacement.end());
    }
    block = std::move(rewritten);
  }

 private:
  static Expr with(Operator op, Expr left, Value right) {
    return make_operation(op, {std::move(left), constant(right)});
  }
  static Statement barrier() { return {.kind = Statement::Kind::fence, .order = Order::seq_cst}; }

  Expr place(const Location& counter) const {
    return {.kind = Expr::Kind::place, .index = static_cast<int>(&counter - test_.locations.data())};
  }
  Expr load(const Location& counter) const { return make_access(Expr::Kind::load, Order::relaxed, {place(counter)}); }
  Statement look_at(const Location& counter) const {
    return {.kind = Statement::Kind::assign, .expr = load(counter), .target = seen_.index};
  }
  Statement store(Order order, Expr value) const {
    return {.kind = Statement::Kind::evaluate,
            .expr = make_access(Expr::Kind::store, order, {place(*own_), std::move(value)})};
  }

  Block read_unlock() const {
    const Expr is_outermost = with(Operator::equal, with(Operator::bit_and, seen_, depth_mask), 1);
    const Expr next = make_operation(
        Operator::add, {with(Operator::subtract, seen_, 1), with(Operator::multiply, is_outermost, depth_mask + 1)});
    return {look_at(*own_), store(Order::release, next)};
  }

  Block synchronize() const {
    Block block{barrier()};
    for (const Location& counter : test_.locations) {
      if (!counter.is_hidden) continue;
      const Expr same_section = make_operation(Operator::equal, {with(Operator::bit_or, load(counter), depth_mask),
                                                                 with(Operator::bit_or, seen_, depth_mask)});
      block.push_back(look_at(counter));
      block.push_back({.kind = Statement::Kind::branch,
                       .expr = with(Operator::bit_and, seen_, depth_mask),
                       .body = {{.kind = Statement::Kind::while_loop, .expr = same_section}}});
    }
    block.push_back(barrier());
    return block;
  }

  Block implementation_of(const Statement& statement) const {
    if (statement.call == "rcu_read_lock")
      return {look_at(*own_), store(Order::relaxed, with(Operator::add, seen_, 1)), barrier()};
    if (statement.call == "rcu_read_unlock") return read_unlock();
    return statement.call.starts_with("synchronize_rcu") ? synchronize() : Block{statement};
  }

  const Test& test_;
  const Location* own_;
  Expr seen_;
};

}  // namespace

void add_rcu_state(Test& test) {
  for (int index = 0; index < count_of(test.threads); ++index) {
    Thread& thread = test.threads[index];
    const bool reads = calls(thread, "rcu_read_");
    if (reads) test.locations.push_back({.name = counter_name(index), .is_hidden = true});
    if (reads || calls(thread, "synchronize_rcu"))
      thread.registers.push_back({.name = std::string(snapshot_name), .is_hidden = true});
  }
}

Thread with_rcu_implemented(const Test& test, const Thread& thread) {
  Thread implemented = thread;
  if (find_named(thread.registers, snapshot_name)) RcuWriter(test, thread).rewrite(implemented.body);
  return implemented;
}

}  // namespace fenceline::language
