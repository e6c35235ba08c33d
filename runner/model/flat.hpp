// Every dialect lowered to one list of simple operations, which is all that the models read.
#pragma once

#include <bitset>
#include <optional>
#include <vector>

#include "program/program.hpp"

namespace fenceline {

// A register, or a constant.
struct Source {
  int reg = -1;
  Value constant = 0;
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
  int cell = 0;  // the access goes to cell + offset, and the offset must be below the extent
  int extent = 1;
  Source offset;
  Order order = Order::relaxed;
  Order failure_order = Order::relaxed;
  Barrier barrier = Barrier::none;  // the fence as an Arm instruction
  bool completes = false;           // DSB, not DMB
  bool weak_acquire = false;        // LDAPR
  bool from_c = false;              // the model decides which instruction it becomes
  bool exclusive = false;
  bool single_instruction = false;  // an Arm atomic, not a pair of exclusives
  bool discards_result = false;     // an Arm atomic that loads into the zero register
  bool spurious = false;            // a failure for no reason, or a choice whose target is one
  int line = 0;

  bool is_access() const { return kind >= Kind::load; }
  bool reads() const { return kind == Kind::load || kind == Kind::update || kind == Kind::compare_swap; }
  bool writes() const { return kind > Kind::load; }
};

// Room for a thread's own registers and the temporaries of its largest expression.
using RegisterSet = std::bitset<640>;

struct FlatThread {
  std::vector<Op> ops;
  std::vector<Value> initial;     // one for each register
  std::vector<RegisterSet> live;  // before each op, and at the end
  bool has_loop = false;
};

struct FlatProgram {
  const Program* source = nullptr;
  std::vector<FlatThread> threads;
  std::vector<Value> memory;
  std::vector<IntType> cell_types;
};

// Throws std::length_error if a thread's orders of evaluation are too many to list. The result points to the program.
FlatProgram flatten(const Program& program);

FlatThread flatten_c(const Program& program, const Thread& thread);
FlatThread flatten_assembly(const Program& program, const Thread& thread);

// Where control can go after an op; the number of ops stands for the end.
std::vector<int> successors(const FlatThread& thread, int at);

// Empty if the offset is outside the location.
std::optional<int> cell_of(const Op& op, Value offset);
// What memory holds after the op writes. `old` matters only to an update.
Value stored_value(const FlatProgram& program, const Op& op, Value old, Value operand);
std::string fault_text(const FlatProgram& program, int thread, const Op& op);

template <class ReadRegister, class ReadCell>
State final_state(const FlatProgram& flat, ReadRegister read_register, ReadCell read_cell) {
  const Program& program = *flat.source;
  State state;
  state.reserve(program.observed.size());
  for (const Observed& observed : program.observed) {
    const Value value = observed.in_memory() ? read_cell(first_cell(program, observed.index) + observed.element)
                                             : read_register(observed.thread, observed.index);
    state.push_back(wrap(value, type_of(program, observed)));
  }
  return state;
}

}  // namespace fenceline
