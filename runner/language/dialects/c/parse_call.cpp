// The atomic calls of C11, C++ and GCC, and mutexes.
#include <fmt/format.h>

#include "base/support/lookup.hpp"
#include "language/dialects/c/calls.hpp"
#include "language/dialects/c/scope.hpp"

namespace fenceline::language {
namespace {

using Kind = Expr::Kind;

// How a family of calls takes its arguments.
enum class Style : std::uint8_t {
  implied,   // atomic_load(x): seq_cst
  given,     // atomic_load_explicit(x, order)
  built_in,  // __atomic_compare_exchange_n(x, &e, v, weak, order, order)
  member,    // x.load(), with or without orders; the expected value is a reference
};

constexpr std::array<std::string_view, 7> idle_calls{"yield",     "thrd_yield",           "sched_yield",  "_mm_pause",
                                                     "cpu_relax", "__builtin_ia32_pause", "pthread_yield"};

// Compilers make consume an acquire, and so does C++26.
Order parse_order(CScope& scope, Order (*legal_part)(Order) = nullptr, std::string_view access = "") {
  constexpr std::array orders{Order::relaxed, Order::acquire, Order::acquire,
                              Order::release, Order::acq_rel, Order::seq_cst};
  const Token start = scope.in.peek();
  const Expr number = parse_expression(scope);
  if (number.kind != Kind::constant || number.value < 0 || number.value >= count_of(orders))
    scope.in.fail(start, "expected a memory order that is known when the test is read");
  const Order order = orders.at(number.value);
  if (legal_part && legal_part(order) != order)
    scope.in.refuse(start, fmt::format("{} with memory_order_{}, which C does not allow", access, name_of(order)));
  return order;
}

const CCall* call_named(std::string_view stem) { return find_named(c_calls, fmt::format("atomic_{}", stem)); }

// Reads the arguments that follow the place, up to the ')'.
class AtomicCall {
 public:
  AtomicCall(CScope& scope, Style style, Expr place)
      : scope_(scope), in_(scope.in), style_(style), is_first_(style == Style::member) {
    operands_.add(place);
    args_.push_back(std::move(place));
  }

  Expr parse(const Token& name, const CCall& call, std::optional<Value> implied_operand = std::nullopt) {
    if (args_[0].type.bits == 1 && call.op != Operator::replace) in_.refuse(name, "arithmetic on an atomic bool");
    if (call.kind == Kind::compare_exchange) parse_expected();
    if (implied_operand) {
      args_.push_back(constant(*implied_operand));
    } else if (call.kind != Kind::load) {
      separate();
      args_.push_back(parse_expression(scope_, args_[0].type));
      operands_.add(args_.back());
    }
    Expr access = make_access(call.kind, Order::seq_cst, std::move(args_), call.op);
    access.failure_order = Order::seq_cst;
    access.weak = call.weak;
    if (style_ != Style::implied && (style_ != Style::member || !in_.at(")"))) parse_orders(access);
    in_.expect(")");
    return access;
  }

 private:
  void separate() {
    if (!std::exchange(is_first_, false)) in_.expect(",");
  }

  void parse_expected() {
    separate();
    const Token start = in_.peek();
    Expr pointer =
        style_ == Style::member ? pointer_to_object(scope_, start, parse_term(scope_)) : parse_expression(scope_);
    args_.push_back(target_of(scope_, start, std::move(pointer)));
    if (args_[1].type.bits != args_[0].type.bits)
      in_.refuse(start, "mixed sizes: the expected value is not as wide as the location");
  }

  void parse_orders(Expr& access) {
    separate();
    if (access.kind == Kind::load || access.kind == Kind::store) {
      access.order = access.kind == Kind::load ? parse_order(scope_, read_part, "a load")
                                               : parse_order(scope_, write_part, "a store");
      return;
    }
    if (access.kind == Kind::compare_exchange && style_ == Style::built_in) {
      const Expr weak = parse_expression(scope_);
      access.weak = weak.kind != Kind::constant || weak.value != 0;
      separate();
    }
    access.order = parse_order(scope_);
    if (access.kind != Kind::compare_exchange) return;
    access.failure_order = read_part(access.order);
    if (style_ == Style::member && in_.at(")")) return;
    separate();
    access.failure_order = parse_order(scope_, read_part, "a failing compare-exchange");
  }

  CScope& scope_;
  Scanner& in_;
  Style style_;
  bool is_first_;
  Unsequenced operands_{scope_};
  std::vector<Expr> args_;
};

// What an update leaves in memory.
Expr new_value(CScope& scope, Expr update) {
  update.args[1] = pinned(scope, std::move(update.args[1]));
  return make_cast(make_operation(update.op, {update, update.args[1]}), update.type);
}

// A call's meaning, whichever family it is from.
struct Meaning {
  const CCall* call = nullptr;
  std::optional<Value> implied_operand;
  bool gives_new_value = false;
};

Meaning meaning_of(std::string_view stem) {
  if (stem == "test_and_set") return {call_named("exchange"), 1};
  if (stem == "clear") return {call_named("store"), 0};
  if (stem == "test") return {call_named("load")};
  if (stem.ends_with("_fetch"))
    return {call_named(fmt::format("fetch_{}", stem.substr(0, stem.find('_')))), std::nullopt, true};
  return {call_named(stem)};
}

Term parse_atomic(CScope& scope, const Token& name, const Meaning& meaning, Style style, Expr place) {
  Expr access = AtomicCall(scope, style, std::move(place)).parse(name, *meaning.call, meaning.implied_operand);
  return {meaning.gives_new_value ? new_value(scope, std::move(access)) : std::move(access)};
}

Expr parse_first_argument(CScope& scope) {
  scope.in.expect("(");
  return parse_pointer_argument(scope);
}

Expr swap_if(CScope& scope, Expr place, const Expr& holder, Expr expected, Expr desired, Order order) {
  assign(scope, holder, std::move(expected));
  Expr swap = make_access(Kind::compare_exchange, order, {std::move(place), holder, std::move(desired)});
  swap.failure_order = order == Order::seq_cst ? order : Order::relaxed;
  return swap;
}

// True on success. The standards let it fail for no reason.
Expr try_lock(CScope& scope, Expr mutex) {
  const Expr holder = new_variable(scope, mutex.type);
  Expr swap = swap_if(scope, std::move(mutex), holder, constant(0), constant(1), Order::acquire);
  swap.weak = swap.is_fixed = true;
  return swap;
}

std::optional<Term> parse_mutex_call(CScope& scope, std::string_view action) {
  if (action != "lock" && action != "unlock" && action != "trylock") return std::nullopt;
  Expr mutex = parse_first_argument(scope);
  scope.in.expect(")");
  if (action == "trylock") return Term{make_operation(Operator::logical_not, {try_lock(scope, std::move(mutex))})};
  return statement_only(
      scope, action == "lock" ? lock_statement(pinned(scope, std::move(mutex))) : unlock_statement(std::move(mutex)));
}

// "fetch_and_or" is fetch_or, and "and_and_fetch" is and_fetch.
std::string without_conjunction(std::string_view stem) {
  const std::size_t at = stem.find("_and_");
  return at == std::string_view::npos ? "" : std::string(stem).erase(at, std::string_view("_and").size());
}

// GCC documents these as full barriers, which is more than a seq_cst read-modify-write is.
std::optional<Term> parse_sync_call(CScope& scope, const Token& name, std::string_view stem) {
  Scanner& in = scope.in;
  const Statement barrier{.kind = Statement::Kind::fence, .order = Order::seq_cst};
  if (stem == "synchronize" && in.accept("(") && in.accept(")")) return statement_only(scope, barrier);
  if (stem == "lock_test_and_set" || stem == "lock_release") {
    const bool takes = stem != "lock_release";
    Term term = parse_atomic(scope, name, meaning_of(takes ? "exchange" : "clear"), Style::implied,
                             parse_first_argument(scope));
    term.expr.order = takes ? Order::acquire : Order::release;
    return term;
  }
  Expr result;
  if (stem == "val_compare_and_swap" || stem == "bool_compare_and_swap") {
    Expr place = pinned(scope, parse_first_argument(scope));
    in.expect(",");
    Expr expected = pinned(scope, parse_expression(scope, place.type));
    in.expect(",");
    Expr desired = pinned(scope, parse_expression(scope, place.type));
    in.expect(")");
    const Expr holder = new_variable(scope, place.type);
    add_statement(scope, barrier);
    result = hoisted(scope,
                     swap_if(scope, std::move(place), holder, std::move(expected), std::move(desired), Order::seq_cst));
    if (stem.starts_with("val")) result = holder;
  } else {
    const Meaning meaning = meaning_of(without_conjunction(stem));
    if (!meaning.call || meaning.call->op == Operator::replace) return std::nullopt;
    Term update = parse_atomic(scope, name, meaning, Style::implied, parse_first_argument(scope));
    add_statement(scope, barrier);
    result = hoisted(scope, std::move(update.expr));
  }
  add_statement(scope, barrier);
  return Term{result};
}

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

// Only herd7 lets C11's calls take a plain pointer, and it adds bytes to a pointer where C adds elements.
void refuse_herd7s_arithmetic(const CScope& scope, const Token& start, const Expr& place) {
  if (!scope.plain_parameters.contains(place.index) || place.args.empty()) return;
  const Location& location = scope.test().locations[place.index];
  const bool adds_nothing = place.args[0].kind == Kind::constant && place.args[0].value == 0;
  if (location.is_array && start.text == location.name && !adds_nothing)
    scope.in.refuse(start, fmt::format("arithmetic on a plain pointer in an atomic call, which herd7 and C read "
                                       "differently; write &{}[...], or declare it atomic",
                                       location.name));
}

Term parse_fence(CScope& scope, bool compiler_only) {
  scope.in.expect("(");
  const Order order = parse_order(scope);
  scope.in.expect(")");
  return statement_only(scope, {.kind = Statement::Kind::fence, .order = order, .compiler_only = compiler_only});
}

}  // namespace

Statement lock_statement(Expr mutex) {
  Expr take = make_access(Kind::update, Order::acquire, {std::move(mutex), constant(1)});
  take.call = "mtx_lock";
  take.is_fixed = true;
  return {.kind = Statement::Kind::evaluate, .expr = std::move(take), .waits = true};
}

Statement unlock_statement(Expr mutex) {
  Expr release = make_access(Kind::store, Order::release, {std::move(mutex), constant(0)});
  release.call = "mtx_unlock";
  release.is_fixed = true;
  return {.kind = Statement::Kind::evaluate, .expr = std::move(release)};
}

std::optional<Term> parse_c11_call(CScope& scope, const Token& name) {
  std::string_view stem = name.text;
  if (has(idle_calls, stem)) {
    scope.in.expect("(");
    scope.in.expect(")");
    return Term{.role = Term::Role::nothing};
  }
  if (take_prefix(stem, "mtx_") || take_prefix(stem, "pthread_mutex_")) return parse_mutex_call(scope, stem);
  if (take_prefix(stem, "__sync_")) return parse_sync_call(scope, name, stem);

  Style style = Style::built_in;
  if (take_prefix(stem, "atomic_")) {
    take_prefix(stem, "flag_");
    style = take_suffix(stem, "_explicit") ? Style::given : Style::implied;
  } else if (!take_prefix(stem, "__atomic_")) {
    return std::nullopt;
  }
  if (stem == "thread_fence" || stem == "signal_fence") return parse_fence(scope, stem == "signal_fence");
  // Without the _n, these built-ins pass their values by pointer.
  if (style == Style::built_in && !take_suffix(stem, "_n") &&
      (stem == "load" || stem == "store" || stem.ends_with("exchange")))
    return std::nullopt;
  const Meaning meaning =
      meaning_of(style == Style::built_in && stem == "compare_exchange" ? "compare_exchange_strong" : stem);
  if (!meaning.call) return std::nullopt;
  const Token start = scope.in.peek_second();
  Expr place = parse_first_argument(scope);
  if (style != Style::built_in) refuse_herd7s_arithmetic(scope, start, place);
  return parse_atomic(scope, name, meaning, style, std::move(place));
}

Term parse_member_call(CScope& scope, const Token& name, Expr place) {
  scope.in.expect("(");
  if (name.text == "lock" || name.text == "unlock" || name.text == "try_lock") {
    scope.in.expect(")");
    if (name.text == "try_lock") return {try_lock(scope, std::move(place))};
    return statement_only(scope, name.text == "lock" ? lock_statement(pinned(scope, std::move(place)))
                                                     : unlock_statement(std::move(place)));
  }
  const Meaning meaning = meaning_of(name.text);
  if (!meaning.call) scope.in.refuse(name, fmt::format("the member function '{}'", name.text));
  return parse_atomic(scope, name, meaning, Style::member, std::move(place));
}

}  // namespace fenceline::language
