// Reads and prints Linux's primitives. Their names and meanings are those of Linux's tools/memory-model.
#include <fmt/format.h>

#include <array>

#include "base/support/lookup.hpp"
#include "language/dialects/c/repair_sites.hpp"
#include "language/dialects/linux/linux.hpp"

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

Expr expand_access(const Flattener& flat, const Node& call, const LinuxAccess& known, std::vector<Expr> args) {
  Expr access = make_access(known.kind, known.order, std::move(args));
  access.call = known.name;
  access.is_fixed = is_lock(known.name);
  note_access(flat, call, access);
  return access;
}

std::optional<Expr> expand_update(Flattener& flat, const Node& call, const OrderedUpdate& named,
                                  std::vector<Expr> args) {
  const LinuxUpdate& update = *named.update;
  if (update.arguments == "vp") std::swap(args[0], args[1]);
  const bool unlocks = update.name == "spin_unlock";
  if (is_lock(update.name)) args.push_back(constant(0));
  if (update.arguments == "p" && !unlocks) args.push_back(constant(1));
  Expr access = unlocks ? make_access(Kind::store, Order::release, std::move(args))
                        : make_access(Kind::update, named.order, std::move(args), update.op);
  access.call = update.name;
  access.has_prefix = named.is_for_atomic_t;
  access.is_fixed = !has_suffixes(update);
  if (update.result > Result::new_value) access.type = int_type;
  note_access(flat, call, access);
  const bool waits = update.name == "spin_lock";
  if (!waits && update.result != Result::none) return access;
  add_statement(flat, {.kind = Statement::Kind::evaluate, .expr = std::move(access), .waits = waits});
  return std::nullopt;
}

std::string_view suffix_for(Order order) {
  const Suffix* suffix = find_first(suffixes, [&](const Suffix& known) { return known.order == order; });
  return suffix ? suffix->name : "";
}

CallSpelling plain_spelling(Kind kind, Order order) {
  const LinuxAccess* known =
      find_first(accesses, [&](const LinuxAccess& other) { return other.kind == kind && other.order == order; });
  return {std::string(known->name), known->takes_pointer};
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

std::optional<Signature> linux_signature(const Scanner& in, const Token& name) {
  const std::string stem = without_width(name.text);
  if (contains(stem, "srcu")) in.refuse(name, fmt::format("SRCU ('{}')", name.text));
  if (stem.ends_with("_explicit") || stem.starts_with("atomic_thread") || stem.starts_with("atomic_load") ||
      stem.starts_with("atomic_store"))
    in.refuse(name, fmt::format("C11's '{}' in a test that uses the Linux kernel's primitives; no model covers both",
                                name.text));
  if (fence_named(stem)) return Signature{};
  if (stem == "smp_store_mb") return Signature{"lv"};
  if (const LinuxAccess* known = find_named(accesses, stem)) {
    const std::string place = known->takes_pointer ? "p" : "l";
    return known->kind == Kind::load ? Signature{place, Signature::Gives::content} : Signature{place + "v"};
  }
  const LinuxUpdate* update = update_named(stem).update;
  if (!update) return std::nullopt;
  Signature signature{.arguments = std::string(update->arguments), .pins_arguments = is_lock(update->name)};
  if (update->result != Result::none && update->name != "spin_lock")
    signature.gives = update->result > Result::new_value ? Signature::Gives::number : Signature::Gives::content;
  return signature;
}

std::optional<Expr> expand_linux_call(Flattener& flat, const Node& call, std::vector<Expr> args) {
  const std::string name = without_width(call.token.text);
  if (const LinuxAccess* known = find_named(accesses, name)) return expand_access(flat, call, *known, std::move(args));
  if (const OrderedUpdate named = update_named(name); named.update)
    return expand_update(flat, call, named, std::move(args));
  const bool stores_first = name == "smp_store_mb";
  if (stores_first) evaluate(flat, expand_access(flat, call, *find_named(accesses, "WRITE_ONCE"), std::move(args)));
  const Statement fence = fence_named(stores_first ? "smp_mb" : name).value();
  if (find_named(barriers, name)) note_fence(flat, call, fence.order);
  add_statement(flat, fence);
  return std::nullopt;
}

Rewrites respell_linux(const Flattener& /*flat*/, const Node& node, const Expr& access, Order order) {
  const bool is_call = node.kind == Node::Kind::primitive_call;
  if (order == Order::seq_cst && (!is_call || access.kind != Kind::update)) return {};
  if (!is_call)
    return as_calls(node, plain_spelling(Kind::load, read_part(order)), plain_spelling(Kind::store, write_part(order)),
                    order);

  const Token& name = node.token;
  if (find_named(barriers, name.text))
    return order == Order::seq_cst ? Rewrites{replacing(name, "smp_mb", order)} : Rewrites{};
  if (name.text == "smp_store_mb") return {};
  if (access.kind == Kind::update || name.text.starts_with("atomic")) {
    std::string_view stem = name.text;
    if (stem.ends_with(suffix_for(access.order))) stem.remove_suffix(suffix_for(access.order).size());
    const Order sum = strongest(access.order, order);
    // Acquire and release make a full barrier here, which has its own price.
    if (sum == Order::acq_rel && order != Order::acq_rel) return {};
    return {replacing(name, fmt::format("{}{}", stem, suffix_for(sum)), order)};
  }
  return {replacing(name, plain_spelling(access.kind, order).name, order), as_pointer(node.args[0], "", order)};
}

std::string spell_linux_fence(const Flattener& /*flat*/, Order order) { return print_linux_fence({.order = order}); }

std::string print_linux_access(const Expr& access, const std::string& object, const Strings& operands) {
  if (const LinuxUpdate* update = linux_update(access.call)) {
    Strings args;
    std::size_t value = 1;
    for (const char letter : update->arguments) args.push_back(operands[letter == 'p' ? 0 : value++]);
    return fmt::format("{}{}{}({})", access.has_prefix ? "atomic_" : "", update->name,
                       has_suffixes(*update) ? suffix_for(access.order) : "", join(args, ", "));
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
