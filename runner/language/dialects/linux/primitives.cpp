// Reads and prints Linux's primitives. Their names and meanings are those of Linux's tools/memory-model.
#include <fmt/format.h>

#include <array>

#include "base/support/lookup.hpp"
#include "language/dialects/c/scope.hpp"
#include "language/dialects/linux/linux.hpp"
#include "language/syntax/limits.hpp"

namespace fenceline::language {
namespace {

using Kind = Expr::Kind;
using Result = LinuxUpdate::Result;

constexpr std::array<LinuxUpdate, 29> updates{{
    {"xchg", "pv", Operator::replace, Result::old_value},
    {"cmpxchg", "pvv", Operator::replace, Result::old_value},
    {"spin_lock", "p", Operator::replace, Result::old_value},
    {"spin_trylock", "p", Operator::replace, Result::succeeded},
    {"add", "vp", Operator::add, Result::none},
    {"sub", "vp", Operator::subtract, Result::none},
    {"inc", "p", Operator::add, Result::none},
    {"dec", "p", Operator::subtract, Result::none},
    {"and", "vp", Operator::bit_and, Result::none},
    {"or", "vp", Operator::bit_or, Result::none},
    {"xor", "vp", Operator::bit_xor, Result::none},
    {"andnot", "vp", Operator::clear_bits, Result::none},
    {"fetch_add", "vp", Operator::add, Result::old_value},
    {"fetch_sub", "vp", Operator::subtract, Result::old_value},
    {"fetch_inc", "p", Operator::add, Result::old_value},
    {"fetch_dec", "p", Operator::subtract, Result::old_value},
    {"fetch_and", "vp", Operator::bit_and, Result::old_value},
    {"fetch_or", "vp", Operator::bit_or, Result::old_value},
    {"fetch_xor", "vp", Operator::bit_xor, Result::old_value},
    {"fetch_andnot", "vp", Operator::clear_bits, Result::old_value},
    {"add_return", "vp", Operator::add, Result::new_value},
    {"sub_return", "vp", Operator::subtract, Result::new_value},
    {"inc_return", "p", Operator::add, Result::new_value},
    {"dec_return", "p", Operator::subtract, Result::new_value},
    {"sub_and_test", "vp", Operator::subtract, Result::is_zero},
    {"inc_and_test", "p", Operator::add, Result::is_zero},
    {"dec_and_test", "p", Operator::subtract, Result::is_zero},
    {"add_negative", "vp", Operator::add, Result::is_negative},
    {"spin_unlock", "p", Operator::replace, Result::none},
}};

// A load or a store. Of those that mean the same, the first is printed unless the file had another.
struct LinuxAccess {
  std::string_view name;
  Kind kind;
  Order order;
  bool takes_pointer;
  bool is_for_atomic_t = false;
};

constexpr std::array<LinuxAccess, 11> accesses{{
    {"READ_ONCE", Kind::load, Order::relaxed, false},
    {"WRITE_ONCE", Kind::store, Order::relaxed, false},
    {"smp_load_acquire", Kind::load, Order::acquire, true},
    {"smp_store_release", Kind::store, Order::release, true},
    {"rcu_dereference", Kind::load, Order::relaxed, false},
    {"rcu_assign_pointer", Kind::store, Order::release, false},
    {"spin_is_locked", Kind::load, Order::relaxed, true},
    {"atomic_read", Kind::load, Order::relaxed, true, true},
    {"atomic_set", Kind::store, Order::relaxed, true, true},
    {"atomic_read_acquire", Kind::load, Order::acquire, true, true},
    {"atomic_set_release", Kind::store, Order::release, true, true},
}};

constexpr std::array<std::string_view, 8> named_fences{
    "smp_mb__before_atomic", "smp_mb__after_atomic", "smp_mb__after_spinlock", "smp_mb__after_unlock_lock",
    "rcu_read_lock",         "rcu_read_unlock",      "synchronize_rcu",        "synchronize_rcu_expedited"};

struct Suffix {
  std::string_view name;
  Order order;
};

constexpr std::array<Suffix, 3> suffixes{
    {{"_relaxed", Order::relaxed}, {"_acquire", Order::acquire}, {"_release", Order::release}}};
constexpr std::array<Suffix, 3> barriers{
    {{"smp_rmb", Order::acquire}, {"smp_wmb", Order::release}, {"smp_mb", Order::seq_cst}}};

std::string without_width(std::string_view name) {
  return replace_all(replace_all(std::string(name), "atomic64_", "atomic_"), "atomic_long_", "atomic_");
}

bool is_lock(std::string_view name) { return name.starts_with("spin_"); }
bool has_suffixes(const LinuxUpdate& update) {
  return !is_lock(update.name) && (update.result == Result::old_value || update.result == Result::new_value);
}

struct OrderedUpdate {
  const LinuxUpdate* update = nullptr;
  Order order = Order::seq_cst;
  bool is_for_atomic_t = false;
};

OrderedUpdate update_named(std::string_view name) {
  OrderedUpdate found{.is_for_atomic_t = name.starts_with("atomic_")};
  if (found.is_for_atomic_t) name.remove_prefix(name.find('_') + 1);
  const Suffix* suffix = find_first(suffixes, [&](const Suffix& known) { return name.ends_with(known.name); });
  if (suffix) name.remove_suffix(suffix->name.size());
  const LinuxUpdate* update = linux_update(name);
  if (!update || (suffix && !has_suffixes(*update))) return {};
  if (!name.ends_with("xchg") && found.is_for_atomic_t == is_lock(name)) return {};
  found.update = update;
  if (suffix) found.order = suffix->order;
  if (update->result == Result::none) found.order = Order::relaxed;
  if (is_lock(name)) found.order = Order::acquire;
  return found;
}

Expr parse_access(CScope& scope, const LinuxAccess& known) {
  Scanner& in = scope.in;
  Unsequenced operands(scope);
  const Token start = in.peek();
  std::vector<Expr> args{known.takes_pointer
                             ? parse_pointer_argument(scope)
                             : target_of(scope, start, pointer_to_object(scope, start, parse_term(scope)))};
  if (args[0].kind != Kind::place) in.fail(start, fmt::format("{} needs a location, such as *x", known.name));
  operands.add(args[0]);
  if (known.kind == Kind::store) {
    in.expect(",");
    operands.add(args.emplace_back(parse_expression(scope)));
  }
  in.expect(")");
  Expr access = make_access(known.kind, known.order, std::move(args));
  access.call = known.name;
  access.is_fixed = is_lock(known.name);
  return access;
}

Term parse_update(CScope& scope, const OrderedUpdate& named) {
  const LinuxUpdate& update = *named.update;
  Unsequenced operands(scope);
  std::vector<Expr> args(1);
  for (std::size_t i = 0; i < update.arguments.size(); ++i) {
    if (i > 0) scope.in.expect(",");
    operands.add(update.arguments[i] == 'p' ? args[0] = parse_pointer_argument(scope)
                                            : args.emplace_back(parse_expression(scope)));
  }
  scope.in.expect(")");
  const bool unlocks = update.name == "spin_unlock";
  if (is_lock(update.name)) args[0] = pinned(scope, std::move(args[0]));
  if (is_lock(update.name)) args.push_back(constant(0));
  if (update.arguments == "p" && !unlocks) args.push_back(constant(1));

  Expr access = unlocks ? make_access(Kind::store, Order::release, std::move(args))
                        : make_access(Kind::update, named.order, std::move(args), update.op);
  access.call = update.name;
  access.has_prefix = named.is_for_atomic_t;
  access.is_fixed = !has_suffixes(update);
  if (update.result > Result::new_value) access.type = int_type;
  const bool waits = update.name == "spin_lock";
  if (!waits && update.result != Result::none) return {std::move(access)};
  return statement_only(scope, {.kind = Statement::Kind::evaluate, .expr = std::move(access), .waits = waits});
}

std::optional<Statement> fence_named(std::string_view name) {
  Statement fence{.kind = Statement::Kind::fence};
  if (const Suffix* barrier = find_named(barriers, name)) {
    fence.order = barrier->order;
  } else if (const auto* named = find_first(named_fences, [&](std::string_view known) { return known == name; })) {
    fence.call = *named;
    fence.waits = name.starts_with("synchronize");
  } else if (name == "barrier" || name == "cpu_relax") {
    fence.compiler_only = true;
  } else {
    return std::nullopt;
  }
  return fence;
}

// Names that no C11 test has. atomic_fetch_add and its kin are in both, and barrier may be anyone's helper.
bool is_only_in_linux(std::string_view word) {
  if (word.starts_with("smp_") || word.starts_with("srcu_") || word.starts_with("synchronize_") ||
      word == "spinlock_t" || word == "atomic_t" || word == "atomic64_t" || word == "atomic_long_t")
    return true;
  if (word.starts_with("rcu_") || word.ends_with("_ONCE") || word.starts_with("xchg") || word.starts_with("cmpxchg"))
    return true;
  if (!word.starts_with("atomic") && !word.starts_with("spin_")) return false;
  const std::string name = without_width(word);
  const OrderedUpdate named = update_named(name);
  return find_named(accesses, name) ||
         (named.update && (!named.update->name.starts_with("fetch_") || named.order != Order::seq_cst));
}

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
        if (expr.kind != Kind::constant) widen(expr.type);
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

const LinuxUpdate* linux_update(std::string_view name) { return find_named(updates, name); }

bool uses_linux_primitives(std::string_view text) {
  if (contains(text, "memory_order") && !contains(text, "_ONCE") && !contains(text, "smp_")) return false;
  try {
    Scanner in(text, "");
    in.take();
    in.take_until(" \t\n{");
    // The test's name and its headers may say anything.
    while (!in.at("{") && in.peek().kind != Token::Kind::end) in.take();
    // A file may define its own spin_lock. Its name then follows a type, or #define.
    Strings own;
    for (std::string_view before; in.peek().kind != Token::Kind::end;) {
      const std::string_view word = in.take(Scanner::Mode::c_code).text;
      if (before == "define" || before == "void" || before == "int" || before == "bool") own.emplace_back(word);
      if ((in.at("(") || word.ends_with("_t")) && is_only_in_linux(word) && !has(own, word)) return true;
      before = word;
    }
  } catch (const BadInput&) {
    // Whichever dialect reads the file will report it.
  }
  return false;
}

std::optional<Term> parse_linux_call(CScope& scope, const Token& token) {
  Scanner& in = scope.in;
  const std::string name = without_width(token.text);
  if (contains(name, "srcu")) in.refuse(token, fmt::format("SRCU ('{}')", token.text));
  if (name.ends_with("_explicit") || name.starts_with("atomic_thread") || name.starts_with("atomic_load") ||
      name.starts_with("atomic_store"))
    in.refuse(token, fmt::format("C11's '{}' in a test that uses the Linux kernel's primitives; no model covers both",
                                 token.text));
  in.expect("(");
  if (std::optional<Statement> fence = fence_named(name)) {
    in.expect(")");
    return statement_only(scope, std::move(*fence));
  }
  if (const LinuxAccess* known = find_named(accesses, name)) return Term{parse_access(scope, *known)};
  if (name == "smp_store_mb") {
    add_statement(
        scope, {.kind = Statement::Kind::evaluate, .expr = parse_access(scope, *find_named(accesses, "WRITE_ONCE"))});
    return statement_only(scope, {.kind = Statement::Kind::fence, .order = Order::seq_cst});
  }
  if (const OrderedUpdate named = update_named(name); named.update) return parse_update(scope, named);
  return std::nullopt;
}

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

std::string print_linux_access(const Expr& access, const std::string& object, const Strings& operands) {
  if (const LinuxUpdate* update = linux_update(access.call)) {
    Strings args;
    std::size_t value = 1;
    for (const char letter : update->arguments) args.push_back(operands[letter == 'p' ? 0 : value++]);
    const Suffix* suffix = find_first(suffixes, [&](const Suffix& known) { return known.order == access.order; });
    return fmt::format("{}{}{}({})", access.has_prefix ? "atomic_" : "", update->name,
                       suffix && has_suffixes(*update) ? suffix->name : "", join(args, ", "));
  }
  const auto fits = [&](const LinuxAccess& known) { return known.kind == access.kind && known.order == access.order; };
  const LinuxAccess* known = find_named(accesses, access.call);
  if (!known || !fits(*known)) {
    const bool is_for_atomic_t = known && known->is_for_atomic_t;
    known = find_first(
        accesses, [&](const LinuxAccess& other) { return fits(other) && other.is_for_atomic_t == is_for_atomic_t; });
  }
  Strings args = operands;
  if (!known->takes_pointer) args[0] = object;
  return fmt::format("{}({})", known->name, join(args, ", "));
}

std::string print_linux_fence(const Statement& fence) {
  if (!fence.call.empty()) return fmt::format("{}()", fence.call);
  if (fence.order == Order::acq_rel) return "smp_rmb(); smp_wmb()";
  const Suffix* barrier = find_first(barriers, [&](const Suffix& known) { return known.order == fence.order; });
  return barrier && !fence.compiler_only ? fmt::format("{}()", barrier->name) : "barrier()";
}

}  // namespace fenceline::language
