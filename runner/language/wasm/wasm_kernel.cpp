#include "language/wasm/wasm_kernel.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "base/abi/kernel_abi.hpp"
#include "base/support/errors.hpp"
#include "base/support/lookup.hpp"
#include "language/ir/operations.hpp"
#include "language/ir/pause_points.hpp"
#include "language/wasm/wasm_writer.hpp"

namespace fenceline::language {
namespace {

using wasm::Code;
using wasm::Type;

// The parameters of a thread, then its variables. The test's registers follow them.
enum Local : std::uint8_t {
  instance,
  last,
  memory,
  cell_gap,
  instance_gap,
  results,
  pauses,
  rounds,
  changes,
  cell_number,
  scratch,
  first_register
};

wasm::Atomic atomic_update(Operator op) {
  switch (op) {
    case Operator::add: return wasm::Atomic::add;
    case Operator::subtract: return wasm::Atomic::subtract;
    case Operator::bit_and: return wasm::Atomic::bit_and;
    case Operator::bit_or: return wasm::Atomic::bit_or;
    case Operator::bit_xor: return wasm::Atomic::bit_xor;
    default: return wasm::Atomic::exchange;
  }
}

wasm::Opcode binary_opcode(Operator op, bool is_signed) {
  switch (op) {
    case Operator::add: return wasm::i64_add;
    case Operator::subtract: return wasm::i64_sub;
    case Operator::multiply: return wasm::i64_mul;
    case Operator::divide: return is_signed ? wasm::i64_div_s : wasm::i64_div_u;
    case Operator::remainder: return is_signed ? wasm::i64_rem_s : wasm::i64_rem_u;
    case Operator::bit_and: return wasm::i64_and;
    case Operator::bit_or: return wasm::i64_or;
    case Operator::bit_xor: return wasm::i64_xor;
    case Operator::shift_left: return wasm::i64_shl;
    case Operator::shift_right: return is_signed ? wasm::i64_shr_s : wasm::i64_shr_u;
    case Operator::equal: return wasm::i64_eq;
    case Operator::unequal: return wasm::i64_ne;
    case Operator::less: return is_signed ? wasm::i64_lt_s : wasm::i64_lt_u;
    case Operator::less_equal: return is_signed ? wasm::i64_le_s : wasm::i64_le_u;
    case Operator::greater: return is_signed ? wasm::i64_gt_s : wasm::i64_gt_u;
    case Operator::greater_equal: return is_signed ? wasm::i64_ge_s : wasm::i64_ge_u;
    default: throw OwnBug("C lowers to no such operation");
  }
}

// A store of a constant that is its cell's only write can change memory once at most.
bool changes_memory_once(const FlatTest& flat, const Op& store) {
  if (!store.a.is_constant() || !store.address.is_constant()) return false;
  return std::ranges::all_of(flat.threads, [&](const FlatThread& thread) {
    return std::ranges::none_of(thread.ops, [&](const Op& other) {
      return &other != &store && other.writes() && (cells_in_reach(other) & cells_in_reach(store)).any();
    });
  });
}

class ThreadWriter {
 public:
  ThreadWriter(const FlatTest& flat, int thread) : flat_(flat), thread_(thread), source_(flat.threads[thread]) {}

  wasm::Function write(std::string_view name) {
    std::vector<int> observed;
    for (const Observed& item : flat_.source->observed)
      if (item.thread == thread_) observed.push_back(item.index);
    const int row_size = 8 * count_of(observed);

    code_.get(memory).get(instance).get(instance_gap).op(wasm::i32_mul).op(wasm::i32_add).set(memory);
    code_.get(results).get(instance).i32(row_size).op(wasm::i32_mul).op(wasm::i32_add).set(results);
    code_.open(wasm::loop);
    for (int reg = 0; reg < count_of(source_.initial); ++reg)
      if (source_.live[0][reg]) code_.i64(source_.initial[reg]).set(first_register + reg);
    if (source_.has_loop) code_.i32(0).set(rounds).i32(0).set(changes);
    open(wasm::block, {count_of(source_.ops), false});
    region(0, count_of(source_.ops));
    close();
    for (int i = 0; i < count_of(observed); ++i) code_.get(results).get(first_register + observed[i]).store(8, 8 * i);
    code_.get(results).i32(row_size).op(wasm::i32_add).set(results);
    code_.get(memory).get(instance_gap).op(wasm::i32_add).set(memory);
    code_.get(instance).i32(1).op(wasm::i32_add).op(wasm::local_tee, instance).get(last).op(wasm::i32_ne);
    code_.op(wasm::br_if, 0).op(wasm::end);

    std::vector<Type> locals{Type::i32, Type::i32, Type::i32};
    locals.resize(locals.size() + 1 + source_.initial.size(), Type::i64);
    return {fmt::format("{}{}", name, thread_), std::vector<Type>(rounds, Type::i32), {}, locals, code_};
  }

 private:
  // Where a branch to an open block or loop leads.
  struct Label {
    int op = -1;
    bool backwards = false;
    bool operator==(const Label&) const = default;
  };

  void open(wasm::Opcode structure, Label label) {
    code_.open(structure);
    labels_.push_back(label);
  }

  void close() {
    code_.op(wasm::end);
    labels_.pop_back();
  }

  int depth_of(Label label) const {
    return static_cast<int>(std::find(labels_.rbegin(), labels_.rend(), label) - labels_.rbegin());
  }

  // Just past the last jump back to this op, or 0 if no loop starts here.
  int end_of_loop(int head) const {
    for (int at = count_of(source_.ops) - 1; at >= head; --at)
      if (source_.ops[at].kind == Op::Kind::jump && source_.ops[at].target == head) return at + 1;
    return 0;
  }

  bool starts_loop(int at) const { return source_.has_loop && !has(labels_, Label{at, true}) && end_of_loop(at) > 0; }

  // WebAssembly has no goto, but C's loops nest and are entered at the top. So every place that a forward jump leads to
  // can close a block that opens where the innermost loop around that place does.
  void region(int first, int end) {
    std::set<int> targets;
    for (int at = first; at < end; ++at)
      if (source_.ops[at].kind == Op::Kind::jump && source_.ops[at].target > at) targets.insert(source_.ops[at].target);
    std::vector<int> starts;
    for (int at = first; at < end; at = starts_loop(at) ? end_of_loop(at) : at + 1) starts.push_back(at);
    for (auto at = starts.rbegin(); at != starts.rend(); ++at)
      if (targets.contains(*at)) open(wasm::block, {*at, false});
    for (const int at : starts) {
      if (targets.contains(at)) close();
      if (starts_loop(at)) {
        open(wasm::loop, {at, true});
        region(at, end_of_loop(at));
        close();
      } else {
        operation(at);
      }
    }
  }

  void convert_to(IntType type) {
    if (type.bits == 64) return;
    if (type.bits == 1) {
      code_.i64(0).op(wasm::i64_ne).op(wasm::i64_extend_i32_u);
    } else if (!type.is_signed) {
      code_.i64((Value{1} << type.bits) - 1).op(wasm::i64_and);
    } else if (type.bits == 32) {
      code_.op(wasm::i64_extend32_s);
    } else {
      code_.op(type.bits == 8 ? wasm::i64_extend8_s : wasm::i64_extend16_s);
    }
  }

  void push(Source source, IntType type = long_type) {
    if (source.is_constant()) {
      code_.i64(wrap(source.constant, type));
      return;
    }
    code_.get(first_register + source.reg);
    convert_to(type);
  }

  void pop_into(int reg, IntType type) {
    convert_to(type);
    code_.set(first_register + reg);
  }

  // The processor traps on the one signed quotient that overflows; the models wrap it.
  void push_signed_quotient(const Op& op) {
    push(op.b, op.type);
    code_.set(scratch);
    push(op.a, op.type);
    code_.i64(-1).i64(1).get(scratch).i64(-1).op(wasm::i64_eq).op(wasm::select).op(wasm::i64_mul);
    code_.i64(1).get(scratch).get(scratch).i64(-1).op(wasm::i64_eq).op(wasm::select).op(wasm::i64_div_s);
  }

  void push_result(const Op& op) {
    if (op.op == Operator::replace) return push(op.b);
    if (op.op == Operator::divide && op.type == long_type) return push_signed_quotient(op);
    push(op.a, op.type);
    if (op.op == Operator::logical_not) {
      code_.op(wasm::i64_eqz);
    } else if (op.op == Operator::negate || op.op == Operator::bit_not) {
      code_.i64(-1).op(op.op == Operator::negate ? wasm::i64_mul : wasm::i64_xor);
    } else {
      push(op.b, op.type);
      if (op.op == Operator::shift_left || op.op == Operator::shift_right)
        code_.i64(op.type.bits - 1).op(wasm::i64_and);
      code_.op(binary_opcode(op.op, op.type.is_signed));
    }
    if (yields_truth_value(op.op)) code_.op(wasm::i64_extend_i32_u);
  }

  // A pointer is the models' own kind of address, and is turned into a cell with no branch, so that the access depends
  // on it.
  void find_cell(const Op& op) {
    code_.i32(-1).set(cell_number);
    for (const Reach& reach : op.reach) {
      push(op.address);
      code_.i64(address_of(reach.location))
          .op(wasm::i64_sub)
          .i64(reach.cell_shift)
          .op(wasm::i64_rotr)
          .op(wasm::local_tee, scratch);
      code_.op(wasm::i32_wrap_i64).i32(reach.first_cell).op(wasm::i32_add).get(cell_number);
      code_.get(scratch).i64(reach.cells).op(wasm::i64_lt_u).op(wasm::select).set(cell_number);
    }
    code_.get(cell_number).i32(-1).op(wasm::i32_ne).op(wasm::i32_eqz);
    open(wasm::if_then, {});
    code_.get(instance);
    push(op.address);
    code_.i64(first_page).op(wasm::i64_lt_u).op(wasm::call, 1).op(wasm::br, depth_of({count_of(source_.ops), false}));
    close();
  }

  void push_address(const Op& op) {
    if (const auto cell = op.address.is_constant() ? cell_of(op, op.address.constant) : std::nullopt) {
      code_.i32(*cell);
    } else {
      find_cell(op);
      code_.get(cell_number);
    }
    code_.get(cell_gap).op(wasm::i32_mul);
    push_unknown_zero(static_cast<int>(&op - source_.ops.data()));
    code_.op(wasm::i32_add).get(memory).op(wasm::i32_add);
  }

  // A JIT may merge two plain loads of one address, or move one out of a loop, and a value then seems to go back in
  // time.
  // It cannot know that the gap's high bits are 0, so to it each access, in each round, may have another address.
  void push_unknown_zero(int at) {
    constexpr int above_any_gap = 30;
    code_.get(cell_gap);
    if (source_.has_loop) code_.get(rounds).op(wasm::i32_and);
    code_.i32(above_any_gap).op(wasm::i32_shr_u).i32(at + 1).op(wasm::i32_mul);
  }

  // Takes 1 or 0 from the stack.
  void count_change() { code_.get(changes).op(wasm::i32_add).set(changes); }

  void store(const Op& op) {
    push(op.a, op.type);
    op.order == Order::seq_cst ? code_.atomic(wasm::Atomic::store, op.type.bytes()) : code_.store(op.type.bytes());
    if (!source_.has_loop || changes_memory_once(flat_, op)) return;
    code_.i32(1);
    count_change();
  }

  void update(const Op& op) {
    push(op.a, op.type);
    code_.atomic(atomic_update(op.op), op.type.bytes());
    pop_into(op.result, op.type);
    if (!source_.has_loop) return;
    push_result({.op = op.op, .type = op.type, .a = {op.result}, .b = op.a});
    convert_to(op.type);
    code_.get(first_register + op.result).op(wasm::i64_ne);
    count_change();
  }

  void compare_swap(const Op& op) {
    push(op.b, op.type);
    push(op.a, op.type);
    code_.atomic(wasm::Atomic::compare_exchange, op.type.bytes());
    pop_into(op.result, op.type);
    push(op.b, op.type);
    code_.get(first_register + op.result).op(wasm::i64_eq).op(wasm::i64_extend_i32_u).set(first_register + op.status);
    if (!source_.has_loop) return;
    code_.get(first_register + op.status).op(wasm::i32_wrap_i64);
    count_change();
  }

  // Every so often, a loop shows the page all that could differ from its last round.
  void offer_to_give_up(int head) {
    constexpr std::int64_t mixer = 0x2545'F491'4F6C'DD1D;
    code_.get(rounds).i32(1).op(wasm::i32_add).op(wasm::local_tee, rounds);
    code_.i32(abi::rounds_per_wait - 1).op(wasm::i32_and).op(wasm::i32_eqz);
    open(wasm::if_then, {});
    code_.get(instance)
        .i64(head)
        .i64(mixer)
        .op(wasm::i64_mul)
        .get(changes)
        .op(wasm::i64_extend_i32_u)
        .op(wasm::i64_add);
    for (int reg = 0; reg < count_of(source_.initial); ++reg)
      if (source_.live[head][reg]) code_.i64(mixer).op(wasm::i64_mul).get(first_register + reg).op(wasm::i64_add);
    code_.i64(mixer).op(wasm::i64_mul).i64(32).op(wasm::i64_shr_u).op(wasm::i32_wrap_i64);
    code_.op(wasm::call, 0).op(wasm::br_if, depth_of({count_of(source_.ops), false}));
    close();
  }

  void jump(const Op& op, bool backwards) {
    push(op.a);
    code_.i64(0).op(wasm::i64_ne);
    open(wasm::if_then, {});
    if (backwards) offer_to_give_up(op.target);
    code_.op(wasm::br, depth_of({op.target, backwards}));
    close();
  }

  void pause_before(const Op& op) {
    constexpr int pause_function_number = 2;
    code_.get(pauses).i32(4 * op.pause_point).op(wasm::i32_add).load(4).op(wasm::i32_wrap_i64);
    code_.op(wasm::local_tee, cell_number);
    open(wasm::if_then, {});
    code_.get(cell_number).op(wasm::call, pause_function_number).set(cell_number);
    close();
  }

  void operation(int at) {
    const Op& op = source_.ops[at];
    if (op.pause_point >= 0) pause_before(op);
    if (op.is_access()) push_address(op);
    switch (op.kind) {
      case Op::Kind::compute: push_result(op); return pop_into(op.result, op.type);
      case Op::Kind::jump: return jump(op, op.target <= at);
      // Its first way is always a real one: left before right, and no spurious failure.
      case Op::Kind::choose: return;
      case Op::Kind::fence: code_.fence(); return;
      case Op::Kind::load:
        op.order == Order::seq_cst ? code_.atomic(wasm::Atomic::load, op.type.bytes()) : code_.load(op.type.bytes());
        return pop_into(op.result, op.type);
      case Op::Kind::store: return store(op);
      case Op::Kind::update: return update(op);
      case Op::Kind::compare_swap: return compare_swap(op);
      default: throw OwnBug("C lowers to no such operation");
    }
  }

  const FlatTest& flat_;
  int thread_;
  const FlatThread& source_;
  Code code_;
  std::vector<Label> labels_;
};

// It returns what it computes, so that no compiler can drop the loop.
wasm::Function pause_function() {
  Code code;
  code.open(wasm::loop).get(1).get(0).op(wasm::i32_add).i32(3).op(wasm::i32_mul).set(1);
  code.get(0).i32(1).op(wasm::i32_sub).op(wasm::local_tee, 0).op(wasm::br_if, 0).op(wasm::end).get(1);
  return {"pause", {Type::i32}, {Type::i32}, {Type::i32}, code};
}

wasm::Function divide_function() {
  return {"divide",
          {Type::f32, Type::f32},
          {Type::i32},
          {},
          Code().get(0).get(1).op(wasm::f32_div).op(wasm::i32_reinterpret_f32)};
}

std::string why_not_in_wasm(const Op& op) {
  const bool is_read_modify_write = op.reads() && op.writes();
  if (op.kind == Op::Kind::fence && op.order != Order::seq_cst) return "WebAssembly's only fence is seq_cst";
  if (op.order > Order::relaxed && op.order < Order::seq_cst) return "WebAssembly has no acquire and no release";
  if (is_read_modify_write && op.order != Order::seq_cst) return "in WebAssembly, every read-modify-write is seq_cst";
  if (op.kind == Op::Kind::compare_swap && op.failure_order != Order::seq_cst)
    return "in WebAssembly, a compare-exchange is seq_cst even when it fails";
  return "";
}

}  // namespace

std::string why_not_in_wasm(const Test& test) {
  if (test.dialect->promised_by != "c++")
    return fmt::format("a browser runs C with C++'s atomics, and this is {}", test.dialect->intrinsics_of.empty()
                                                                                  ? std::string(test.dialect->name)
                                                                                  : kind_of_code(*test.dialect));
  bool has_compiler_fence = false;
  for (const Thread& thread : test.threads)
    for_each_statement(thread.body, [&](const Statement& statement) { has_compiler_fence |= statement.compiler_only; });
  if (has_compiler_fence) return "WebAssembly has no fence for the compiler alone";
  for (const FlatThread& thread : lower(test, Mapping::source).threads)
    for (const Op& op : thread.ops)
      if (std::string reason = why_not_in_wasm(op); !reason.empty()) return reason;
  return "";
}

std::string wasm_module(const Test& test) {
  const Test paused = with_pause_points(test, abi::most_pause_points);
  std::vector<wasm::Function> functions{{"wait", {Type::i32, Type::i32}, {Type::i32}},
                                        {"fault", {Type::i32, Type::i32}, {}},
                                        pause_function(),
                                        divide_function()};
  for (const auto& [form, name] : {std::pair{&test, "thread"}, {&paused, "paused"}}) {
    const FlatTest flat = lower(*form, Mapping::source);
    for (int thread = 0; thread < count_of(flat.threads); ++thread)
      functions.push_back(ThreadWriter(flat, thread).write(name));
  }
  return wasm::write_module(functions, wasm_memory_pages);
}

}  // namespace fenceline::language
