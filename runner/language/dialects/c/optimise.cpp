// Constants are folded and branches that decide nothing are dropped, under every mapping: neither changes what a
// test can do, and both let more loops be seen to repeat themselves.
//
// The compiled mappings also weaken read-modify-writes as Clang 14 does at -O2. Each result allows all that the
// original does, so a model that is asked about it answers for GCC's code too.
#include <algorithm>

#include "base/support/lookup.hpp"
#include "language/dialects/c/c.hpp"

namespace fenceline::language {
namespace {

// For each register, its value if every path gives it the same one.
using Constants = std::vector<std::optional<Value>>;

std::optional<Value> known_value(const Constants& constants, Source source) {
  return source.is_constant() ? source.constant : constants[source.reg];
}

std::optional<Value> known_result(const Constants& constants, const Op& op) {
  if (op.kind != Op::Kind::compute) return std::nullopt;
  const auto a = known_value(constants, op.a);
  const auto b = known_value(constants, op.b);
  if (a && b && needs_address_bits(op.op, *a, *b, op.type)) return std::nullopt;
  if (a && b) return apply(op.op, *a, *b, op.type);
  const bool cancels = (op.op == Operator::subtract || op.op == Operator::bit_xor) && op.a == op.b;
  const bool annuls = (op.op == Operator::multiply || op.op == Operator::bit_and) && (a == 0 || b == 0);
  return cancels || annuls ? std::optional<Value>(0) : std::nullopt;
}

// True if the known constants changed.
bool merge(std::optional<Constants>& known, const Constants& arriving) {
  if (!known) {
    known = arriving;
    return true;
  }
  bool changed = false;
  for (std::size_t reg = 0; reg < arriving.size(); ++reg) {
    if (!(*known)[reg] || (*known)[reg] == arriving[reg]) continue;
    (*known)[reg].reset();
    changed = true;
  }
  return changed;
}

// One pass over the code. It keeps the constants only where jumps land, and shows `visit` each op that can be reached.
template <class Visit>
bool sweep(FlatThread& code, std::vector<std::optional<Constants>>& at_label, Visit visit) {
  bool changed = false;
  std::optional<Constants> now = Constants(code.initial.begin(), code.initial.end());
  for (int at = 0; at < count_of(code.ops); ++at) {
    Op& op = code.ops[at];
    if (at_label[at]) merge(now, *at_label[at]);
    if (!now) continue;
    const auto result = known_result(*now, op);
    const auto taken = op.kind == Op::Kind::jump ? known_value(*now, op.a) : std::nullopt;
    visit(op, *now);
    if (op.result >= 0) (*now)[op.result] = result;
    if (op.status >= 0) (*now)[op.status].reset();
    if (op.may_jump() && taken != 0) changed |= merge(at_label[op.target], *now) && op.target <= at;
    if (taken.value_or(0) != 0) now.reset();
  }
  return changed;
}

void do_nothing_at(FlatThread& code, int at) {
  code.ops[at] = {.kind = Op::Kind::jump, .a = {.constant = 1}, .target = at + 1, .line = code.ops[at].line};
}

void fold_constants(FlatThread& code) {
  std::vector<std::optional<Constants>> at_label(code.ops.size() + 1);
  while (sweep(code, at_label, [](Op&, const Constants&) {})) {
  }
  sweep(code, at_label, [](Op& op, const Constants& constants) {
    if (const auto result = known_result(constants, op))
      op = {.result = op.result, .b = {.constant = *result}, .line = op.line};
    for (Source* source : {&op.a, &op.b, &op.address})
      if (const auto value = known_value(constants, *source)) *source = {.constant = *value};
  });
  for (int at = 0; at < count_of(code.ops); ++at)
    if (code.ops[at].kind == Op::Kind::jump && code.ops[at].a == Source{}) do_nothing_at(code, at);
}

// The first op from here on that does anything.
int landing(const FlatThread& code, int at) {
  while (at < count_of(code.ops)) {
    const Op& op = code.ops[at];
    if (is_dead(code, at)) {
      ++at;
    } else if (!op.falls_through() && op.target > at) {
      at = op.target;
    } else {
      break;
    }
  }
  return at;
}

bool drop_idle_branches(FlatThread& code) {
  bool dropped = false;
  for (int at = count_of(code.ops) - 1; at >= 0; --at) {
    const Op& op = code.ops[at];
    if (op.kind != Op::Kind::jump || op.a.is_constant() || landing(code, at + 1) != landing(code, op.target)) continue;
    do_nothing_at(code, at);
    dropped = true;
  }
  return dropped;
}

// Which updates with a constant operand leave memory as it is, and which write one value whatever was there.
bool is_idempotent(const Op& update) {
  const Value neutral = update.op == Operator::bit_and ? -1 : 0;
  return update.op != Operator::replace && update.a.is_constant() &&
         wrap(update.a.constant, update.type) == wrap(neutral, update.type);
}

bool overwrites(const Op& update) {
  if (update.op == Operator::replace) return true;
  if (!update.a.is_constant()) return false;
  const Value operand = wrap(update.a.constant, update.type);
  return (update.op == Operator::bit_and && operand == 0) ||
         (update.op == Operator::bit_or && operand == wrap(-1, update.type));
}

void weaken_update(Op& update, bool is_used, Mapping mapping) {
  if (is_idempotent(update) && !releases(update.order)) {
    update.kind = Op::Kind::load;
  } else if (is_idempotent(update) && !is_used && update.order != Order::seq_cst &&
             mapping == Mapping::compiled_for_store_buffers) {
    update = {.kind = Op::Kind::fence, .order = update.order, .line = update.line};
  } else if (overwrites(update) && !is_used && !acquires(update.order)) {
    update.kind = Op::Kind::store;
    update.op = Operator::replace;
    update.result = -1;
  }
}

}  // namespace

void optimise(FlatThread& code, const Test& test, int thread, Mapping mapping) {
  if (mapping == Mapping::source && !code.has_loop) return;
  fold_constants(code);
  do {
    find_live_registers(code, test, thread);
  } while (drop_idle_branches(code));
  if (mapping == Mapping::source) return;
  for (int at = 0; at < count_of(code.ops); ++at)
    if (Op& op = code.ops[at]; op.kind == Op::Kind::update) weaken_update(op, code.live[at + 1][op.result], mapping);
}

}  // namespace fenceline::language
