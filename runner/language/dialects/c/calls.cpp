// The atomic calls of C11, C++ and GCC, and mutexes.
#include "language/dialects/c/calls.hpp"

#include <fmt/format.h>

#include "base/support/lookup.hpp"
#include "language/dialects/c/flatten.hpp"
#include "language/dialects/c/intrinsics.hpp"
#include "language/dialects/c/parser.hpp"
#include "language/dialects/c/repair_sites.hpp"

namespace fenceline::language {

namespace {

using Gives = Signature::Gives;

// How a family of calls takes its arguments.
enum class Family : std::uint8_t {
  implied,   // atomic_load(x): seq_cst
  given,     // atomic_load_explicit(x, order)
  built_in,  // __atomic_compare_exchange_n(x, &e, v, weak, order, order)
  member,    // x.load(), with or without orders; the expected value is a reference
  sync,      // __sync_fetch_and_add(x, v): GCC documents these as full barriers, which is more than seq_cst
};

// A call's meaning, whichever family it is from.
struct Meaning {
  enum class Action : std::uint8_t {
    none,
    idle,
    access,
    thread_fence,
    signal_fence,
    lock,
    unlock,
    try_lock,
    swap_if,
    stream,
    x86_fence
  };

  Action action = Action::none;
  Family family = Family::implied;
  const CCall* call = nullptr;
  std::optional<Value> implied_operand;
  Order implied_order = Order::seq_cst;
  bool gives_new_value = false;
  bool gives_old_value = false;  // for swap_if, which otherwise tells whether it swapped
};

using Action = Meaning::Action;

constexpr std::array<std::string_view, 7> idle_calls{"yield",     "thrd_yield",           "sched_yield",  "_mm_pause",
                                                     "cpu_relax", "__builtin_ia32_pause", "pthread_yield"};

bool take_prefix(std::string_view& text, std::string_view prefix) {
  if (!text.starts_with(prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

bool take_suffix(std::string_view& text, std::string_view suffix) {
  if (!text.ends_with(suffix)) return false;
  text.remove_suffix(suffix.size());
  return true;
}

Meaning access_named(std::string_view stem, Family family) {
  Meaning meaning{.family = family, .gives_new_value = stem.ends_with("_fetch")};
  std::string name(stem);
  if (meaning.gives_new_value) name = fmt::format("fetch_{}", stem.substr(0, stem.find('_')));
  if (stem == "test") name = "load";
  if (stem == "test_and_set" || stem == "clear") {
    name = stem == "clear" ? "store" : "exchange";
    meaning.implied_operand = stem != "clear";
  }
  meaning.call = find_named(c_calls, "atomic_" + name);
  if (meaning.call) meaning.action = Action::access;
  return meaning;
}

Meaning mutex_call_named(std::string_view action, Family family) {
  if (action == "lock") return {Action::lock};
  if (action == "unlock") return {Action::unlock};
  return {action == (family == Family::member ? "try_lock" : "trylock") ? Action::try_lock : Action::none, family};
}

Meaning sync_call_named(std::string_view stem) {
  if (stem == "synchronize") return {Action::thread_fence};
  if (stem == "val_compare_and_swap" || stem == "bool_compare_and_swap")
    return {.action = Action::swap_if, .gives_old_value = stem.starts_with("val")};
  if (stem == "lock_test_and_set" || stem == "lock_release") {
    Meaning meaning = access_named(stem == "lock_release" ? "clear" : "exchange", Family::implied);
    meaning.implied_order = stem == "lock_release" ? Order::release : Order::acquire;
    return meaning;
  }
  // "fetch_and_or" is fetch_or, and "and_and_fetch" is and_fetch.
  const std::size_t at = stem.find("_and_");
  if (at == std::string_view::npos) return {};
  const Meaning meaning = access_named(std::string(stem).erase(at, std::string_view("_and").size()), Family::sync);
  return meaning.call && meaning.call->op != Operator::replace ? meaning : Meaning{};
}

Meaning meaning_of(std::string_view stem, bool is_member) {
  if (is_member) {
    const Meaning locking = mutex_call_named(stem, Family::member);
    return locking.action == Action::none ? access_named(stem, Family::member) : locking;
  }
  if (stem == stream_intrinsic) return {Action::stream};
  if (stem == sfence_intrinsic || stem == mfence_intrinsic) return {Action::x86_fence};
  if (has(idle_calls, stem)) return {Action::idle};
  if (take_prefix(stem, "mtx_") || take_prefix(stem, "pthread_mutex_")) return mutex_call_named(stem, Family::implied);
  if (take_prefix(stem, "__sync_")) return sync_call_named(stem);

  Family family = Family::built_in;
  if (take_prefix(stem, "atomic_")) {
    take_prefix(stem, "flag_");
    family = take_suffix(stem, "_explicit") ? Family::given : Family::implied;
  } else if (!take_prefix(stem, "__atomic_")) {
    return {};
  }
  if (stem == "thread_fence") return {Action::thread_fence, Family::given};
  if (stem == "signal_fence") return {Action::signal_fence, Family::given};
  if (family != Family::built_in) return access_named(stem, family);
  // Without the _n, these built-ins pass their values by pointer.
  if (!take_suffix(stem, "_n") && (stem == "load" || stem == "store" || stem.ends_with("exchange"))) return {};
  return access_named(stem == "compare_exchange" ? "compare_exchange_strong" : stem, family);
}

Signature signature_of_access(const Meaning& meaning) {
  const Expr::Kind kind = meaning.call->kind;
  const bool compares = kind == Expr::Kind::compare_exchange;
  Signature signature{"p", compares ? Gives::truth : Gives::content};
  if (kind == Expr::Kind::store) signature.gives = Gives::nothing;
  if (compares) signature.arguments += meaning.family == Family::member ? 'r' : 'e';
  if (kind != Expr::Kind::load && !meaning.implied_operand) signature.arguments += 'v';
  if (compares && meaning.family == Family::built_in) signature.arguments += 'w';
  const int orders = meaning.family == Family::implied || meaning.family == Family::sync ? 0 : 1 + compares;
  signature.arguments.append(orders, 'm');
  if (meaning.family == Family::member) signature.optional = orders;
  signature.pins_arguments = meaning.gives_new_value || meaning.family == Family::sync;
  return signature;
}

std::optional<Signature> signature_of(const Meaning& meaning) {
  switch (meaning.action) {
    case Action::none: return std::nullopt;
    case Action::idle:
    case Action::x86_fence: return Signature{};
    case Action::stream: return Signature{"pv"};
    case Action::access: return signature_of_access(meaning);
    case Action::thread_fence:
    case Action::signal_fence: return Signature{meaning.family == Family::given ? "m" : ""};
    case Action::lock: return Signature{.arguments = "p", .pins_arguments = true};
    case Action::unlock: return Signature{"p"};
    case Action::try_lock: return Signature{"p", meaning.family == Family::member ? Gives::truth : Gives::number};
    case Action::swap_if: break;
  }
  return Signature{
      .arguments = "pvv", .gives = meaning.gives_old_value ? Gives::content : Gives::truth, .pins_arguments = true};
}

// Compilers make consume an acquire, and so does C++26.
Order order_at(const Flattener& flat, const Node& arg, Value number, Order (*legal_part)(Order) = nullptr,
               std::string_view access = "") {
  constexpr std::array orders{Order::relaxed, Order::acquire, Order::acquire,
                              Order::release, Order::acq_rel, Order::seq_cst};
  if (number < 0 || number >= count_of(orders))
    flat.in.fail(arg.first, "expected a memory order that is known when the test is read");
  const Order order = orders.at(number);
  if (legal_part && legal_part(order) != order)
    flat.in.refuse(arg.first, fmt::format("{} with memory_order_{}, which C does not allow", access, name_of(order)));
  return order;
}

void set_given_orders(const Flattener& flat, const Node& call, const std::vector<Expr>& args, Expr& access) {
  const std::size_t first = call.signature.arguments.find('m');
  if (first >= args.size()) return;
  if (access.kind == Expr::Kind::load) {
    access.order = order_at(flat, call.args[first], args[first].value, read_part, "a load");
  } else {
    access.order = order_at(flat, call.args[first], args[first].value,
                            access.kind == Expr::Kind::store ? write_part : nullptr, "a store");
  }
  if (access.kind != Expr::Kind::compare_exchange) return;
  access.failure_order = first + 1 == args.size() ? read_part(access.order)
                                                  : order_at(flat, call.args.back(), args.back().value, read_part,
                                                             "a failing compare-exchange");
}

void refuse_unclear_arithmetic(const Flattener& flat, const Node& call, const Meaning& meaning, const Expr& place) {
  const bool is_from_gcc = call.token.text.starts_with("__");
  if (meaning.call->op != Operator::replace && place.type.bits == 1)
    flat.in.refuse(call.token, "arithmetic on an atomic bool");
  if (meaning.call->op != Operator::replace && place.type.is_pointer() && is_from_gcc)
    flat.in.refuse(call.token, "a built-in that computes with a pointer, which counts bytes; use atomic_fetch_add");
  // Only herd7 lets C11's calls take a plain pointer, and it adds bytes to a pointer where C adds elements.
  const Node& pointer = call.args[0];
  const Variable* base = pointer.kind == Node::Kind::operation ? base_of(pointer) : nullptr;
  if (base && base->plain_type && !is_from_gcc && !call.is_member && flat.test().locations[base->location].is_array &&
      constant_value(pointer.args[1]) != 0)
    flat.in.refuse(pointer.first, fmt::format("arithmetic on a plain pointer in an atomic call, which herd7 and C read "
                                              "differently; write &{}[...], or declare it atomic",
                                              base->name.text));
}

void add_full_fence(Flattener& flat) { add_statement(flat, {.kind = Statement::Kind::fence, .order = Order::seq_cst}); }

Expr expand_access(Flattener& flat, const Node& call, const Meaning& meaning, const std::vector<Expr>& args) {
  refuse_unclear_arithmetic(flat, call, meaning, args[0]);
  const std::string& letters = call.signature.arguments;
  std::vector<Expr> operands = args;
  operands.resize(std::min(letters.find_first_of("wm"), args.size()));
  if (meaning.implied_operand) operands.push_back(constant(*meaning.implied_operand));
  Expr access = make_access(meaning.call->kind, meaning.implied_order, operands, meaning.call->op);
  access.failure_order = Order::seq_cst;
  access.weak = contains(letters, "w") ? args[letters.find('w')].value != 0 : meaning.call->weak;
  set_given_orders(flat, call, args, access);
  note_access(flat, call, access);

  const IntType type = access.type;
  if (meaning.gives_new_value) access = make_cast(make_operation(meaning.call->op, {access, operands[1]}), type);
  if (meaning.family != Family::sync) return access;
  add_full_fence(flat);
  Expr result = hoisted(flat, std::move(access));
  add_full_fence(flat);
  return result;
}

Expr swap_if(Flattener& flat, Expr place, const Expr& holder, Expr expected, Expr desired, Order order) {
  assign(flat, holder, std::move(expected));
  Expr swap = make_access(Expr::Kind::compare_exchange, order, {std::move(place), holder, std::move(desired)});
  swap.failure_order = order == Order::seq_cst ? order : Order::relaxed;
  return swap;
}

// True on success. The standards let it fail for no reason.
Expr try_lock(Flattener& flat, const Expr& mutex) {
  Expr swap = swap_if(flat, mutex, new_variable(flat, mutex.type), constant(0), constant(1), Order::acquire);
  swap.weak = swap.is_fixed = true;
  return swap;
}

Expr expand_sync_swap(Flattener& flat, const Meaning& meaning, const std::vector<Expr>& args) {
  const Expr holder = new_variable(flat, args[0].type);
  add_full_fence(flat);
  const Expr swapped = hoisted(flat, swap_if(flat, args[0], holder, args[1], args[2], Order::seq_cst));
  add_full_fence(flat);
  return meaning.gives_old_value ? holder : swapped;
}

void expand_fence(Flattener& flat, const Node& call, const Meaning& meaning, const std::vector<Expr>& args) {
  const Order order = args.empty() ? Order::seq_cst : order_at(flat, call.args[0], args[0].value);
  const bool compiler_only = meaning.action == Action::signal_fence;
  if (!compiler_only) note_fence(flat, call, order);
  add_statement(flat, {.kind = Statement::Kind::fence, .order = order, .compiler_only = compiler_only});
}

Expr streaming_store(Flattener& flat, const Node& call, const std::vector<Expr>& args) {
  if (args[0].type.bits != 32) flat.in.refuse(call.token, "mixed sizes: _mm_stream_si32 writes 32 bits");
  flat.file.draft.test.dialect = &x86_c_dialect;
  Expr store = make_access(Expr::Kind::store, Order::relaxed, args);
  store.call = stream_intrinsic;
  store.is_fixed = true;
  return store;
}

void add_x86_fence(Flattener& flat, const Node& call) {
  flat.file.draft.test.dialect = &x86_c_dialect;
  const bool is_full = call.token.text == mfence_intrinsic;
  add_statement(flat, {.kind = Statement::Kind::fence,
                       .order = is_full ? Order::seq_cst : Order::release,
                       .call = is_full ? mfence_intrinsic : sfence_intrinsic});
}

}  // namespace

Statement lock_statement(Expr mutex) {
  Expr take = make_access(Expr::Kind::update, Order::acquire, {std::move(mutex), constant(1)});
  take.call = "mtx_lock";
  take.is_fixed = true;
  return {.kind = Statement::Kind::evaluate, .expr = std::move(take), .waits = true};
}

Statement unlock_statement(Expr mutex) {
  Expr release = make_access(Expr::Kind::store, Order::release, {std::move(mutex), constant(0)});
  release.call = "mtx_unlock";
  release.is_fixed = true;
  return {.kind = Statement::Kind::evaluate, .expr = std::move(release)};
}

std::optional<Signature> c11_signature(const Scanner& /*in*/, const Token& name) {
  return signature_of(meaning_of(name.text, false));
}

std::optional<Signature> member_signature(std::string_view name) { return signature_of(meaning_of(name, true)); }

std::optional<Expr> expand_c11_call(Flattener& flat, const Node& call, std::vector<Expr> args) {
  const Meaning meaning = meaning_of(call.token.text, call.is_member);
  switch (meaning.action) {
    case Action::access: return expand_access(flat, call, meaning, args);
    case Action::stream: return streaming_store(flat, call, args);
    case Action::x86_fence: add_x86_fence(flat, call); break;
    case Action::swap_if: return expand_sync_swap(flat, meaning, args);
    case Action::try_lock:
      return call.is_member ? try_lock(flat, args[0])
                            : make_operation(Operator::logical_not, {try_lock(flat, args[0])});
    case Action::lock: add_statement(flat, lock_statement(std::move(args[0]))); break;
    case Action::unlock: add_statement(flat, unlock_statement(std::move(args[0]))); break;
    case Action::thread_fence:
    case Action::signal_fence: expand_fence(flat, call, meaning, args); break;
    case Action::none:
    case Action::idle: break;
  }
  return std::nullopt;
}

}  // namespace fenceline::language
