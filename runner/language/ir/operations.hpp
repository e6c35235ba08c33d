// Every dialect lowers to one list of simple operations, which is all that the searches and the models read.
#pragma once

#include <bit>
#include <bitset>
#include <optional>
#include <vector>

#include "language/ir/test.hpp"

namespace fenceline::language {

// A register, or a constant.
struct Source {
  int reg = -1;
  Value constant = 0;

  bool is_constant() const { return reg < 0; }
  bool operator==(const Source&) const = default;
};

// The cells of a location that an access may be meant for. An address in none of them is wild.
struct Reach {
  LocationId location;
  CellId first_cell;
  int cells = 1;
  int cell_shift = 2;  // a cell has 2 to this power bytes
  bool operator==(const Reach&) const = default;
};

struct Op {
  enum class Kind : std::uint8_t {
    compute,  // result = a op b
    select,   // result = c ? a : b, with no branch
    jump,     // to target, if a is not 0
    choose,   // to target, or on
    fence,
    load,               // result = memory
    store,              // memory = a
    update,             // result = memory; memory = memory op a
    compare_swap,       // result = memory; status = memory == b; if so, memory = a
    store_conditional,  // status = 0 and memory = a, if the exclusive load still stands; else status = 1
  };

  Kind kind = Kind::compute;
  Operator op = Operator::replace;
  IntType type = long_type;
  int result = -1;
  int status = -1;
  Source a, b, c;
  int target = 0;
  int control_end = -1;  // the op at which the dependency on a jump ends; -1: never
  Source address;
  std::vector<Reach> reach;
  Order order = Order::relaxed;  // for an instruction, the nearest of C's; it is all that a machine looks at
  Order failure_order = Order::relaxed;
  Tags tags;
  bool exclusive = false;
  bool status_depends_on_store = false;
  bool spurious = false;  // it fails for no reason, or is a choice whose target does
  // For finding out what an access contributes: nothing is ordered by depending on a loose read, and a loose
  // read-modify-write passes through the store buffer like any store.
  bool is_loose = false;
  int line = 0;
  int pause_point = -1;

  bool is_local() const { return kind < Kind::choose; }
  bool is_access() const { return kind >= Kind::load; }
  bool reads() const { return kind == Kind::load || kind == Kind::update || kind == Kind::compare_swap; }
  bool writes() const { return kind > Kind::load; }
  bool may_jump() const { return kind == Kind::jump || kind == Kind::choose; }
  bool falls_through() const { return kind != Kind::jump || a == Source{} || !a.is_constant(); }
  bool operator==(const Op&) const = default;
};

// Room for a thread's own registers and the temporaries of its largest expression.
using RegisterSet = std::bitset<640>;

struct FlatThread {
  std::vector<Op> ops;
  std::vector<Value> initial;     // one for each register
  std::vector<RegisterSet> live;  // before each op, and at the end
  bool has_loop = false;
};

struct FlatTest {
  const Test* source = nullptr;
  std::vector<FlatThread> threads;
  std::vector<Value> memory;
  std::vector<IntType> cell_types;

  // A compiler stands between such a test and the processor, and may remove its dependencies.
  bool is_compiled() const { return !source->dialect->is_assembly() && !source->dialect->is_close_to_the_machine; }
  bool has_loop() const;
};

// Throws OverLimit if a thread's orders of evaluation are too many to list. The result points to the test.
FlatTest lower(const Test& test, Mapping mapping);

// A register is live if its value can reach memory, a jump or the final state. Dead ones are left out of states, so
// that a spin loop comes back to a state that was seen before, even if it counts its rounds.
void find_live_registers(FlatThread& code, const Test& test, int thread);
// A computation that nothing uses, and that cannot fault.
bool is_dead(const FlatThread& code, int at);

// Where control can go after an op; the number of ops stands for the end.
std::vector<int> successors(const FlatThread& thread, int at);

// Empty for a wild address.
inline std::optional<CellId> cell_of(const Op& op, Value address) {
  for (const Reach& reach : op.reach) {
    const std::uint64_t offset = static_cast<std::uint64_t>(address) - address_of(reach.location);
    const std::uint64_t element = std::rotr(offset, reach.cell_shift);  // huge if it is not aligned
    if (element < static_cast<std::uint64_t>(reach.cells)) return reach.first_cell.plus(static_cast<int>(element));
  }
  return std::nullopt;
}

// Of the compute op at this place. Empty if it faults.
inline std::optional<Value> evaluate(const FlatThread& code, int at, Value a, Value b) {
  const Op& op = code.ops[at];
  if ((a >= first_address || b >= first_address) && needs_address_bits(op.op, a, b, op.type) &&
      code.live[at + 1][op.result])
    return std::nullopt;
  return apply(op.op, a, b, op.type);
}

using CellSet = std::bitset<256>;

// All that an op might access.
CellSet cells_in_reach(const Op& op);
// Those that more than one thread might access.
CellSet shared_cells(const FlatTest& test);
// What memory holds after the op writes. `old` matters only to an update.
Value stored_value(const FlatTest& test, const Op& op, Value old, Value operand);
// Whether an op that reads this value goes on to write.
bool writes_after_reading(const Op& op, Value value, Value expected);
// An address below this is null, or a small step from it.
constexpr Value first_page = 4096;

struct Fault {
  // Each outranks those before it.
  enum class Kind : std::uint8_t { none, dereference, division, unsupported };
  Kind kind = Kind::none;
  std::string text;
  explicit operator bool() const { return kind != Kind::none; }
};

// Why an op cannot be carried out. `value` is the address of an access, and otherwise the second operand.
Fault fault_at(const FlatTest& test, ThreadId thread, const Op& op, Value value);

template <class ReadRegister, class ReadCell>
State final_state(const FlatTest& flat, ReadRegister read_register, ReadCell read_cell) {
  const Test& test = *flat.source;
  State state;
  state.reserve(test.observed.size());
  for (const Observed& observed : test.observed) {
    const Value value = observed.in_memory() ? read_cell(cell_of(test, observed))
                                             : read_register(ThreadId(observed.thread), observed.index);
    state.push_back(wrap(value, type_of(test, observed)));
  }
  return state;
}

}  // namespace fenceline::language
