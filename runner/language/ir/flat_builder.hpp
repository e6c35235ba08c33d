// Appends ops to a thread, with labels and temporaries.
#pragma once

#include <algorithm>
#include <bit>
#include <utility>

#include "base/support/errors.hpp"
#include "base/support/lookup.hpp"
#include "language/ir/operations.hpp"

namespace fenceline::language {

class FlatBuilder {
 public:
  // Registers from the thread's own count up to `reserved` more are the caller's to use.
  FlatBuilder(const Test& test, const Thread& thread, int reserved)
      : test_(test), first_temporary_(count_of(thread.registers) + reserved), next_temporary_(first_temporary_) {
    for (const Register& reg : thread.registers) flat_.initial.push_back(reg.initial);
    flat_.initial.resize(first_temporary_);
  }

  // Temporaries do not outlive a statement.
  void start_line(int line) {
    line_ = line;
    next_temporary_ = first_temporary_;
  }

  int temporary() {
    if (next_temporary_ == static_cast<int>(RegisterSet().size())) too_large();
    if (next_temporary_ == count_of(flat_.initial)) flat_.initial.push_back(0);
    return next_temporary_++;
  }

  void add(Op op) {
    if (flat_.ops.size() == 30'000) too_large();
    op.line = line_;
    flat_.ops.push_back(std::move(op));
  }

  void assign(int reg, Source value, IntType type = long_type) { add({.type = type, .result = reg, .b = value}); }

  Source compute(Operator op, Source a, Source b, IntType type) {
    const int result = temporary();
    add({.op = op, .type = type, .result = result, .a = a, .b = b});
    return {result};
  }

  Op access(Op::Kind kind, const std::vector<int>& locations, Source address, IntType type) const {
    Op op{.kind = kind, .type = type, .address = address};
    for (const int index : locations) {
      const Location& location = test_.locations[index];
      op.reach.push_back({LocationId(index), first_cell(test_, LocationId(index)), count_of(location.initial),
                          std::countr_zero(static_cast<unsigned>(location.type.bytes()))});
    }
    return op;
  }

  int new_label() {
    labels_.push_back(0);
    return count_of(labels_) - 1;
  }
  void place(int label) { labels_[label] = count_of(flat_.ops); }
  // From now on, what depends on a jump ends at this label, or never for -1. Gives the one that held before.
  int end_control_at(int label) { return std::exchange(control_end_, label); }
  void jump_if(Source condition, int label) {
    add({.kind = Op::Kind::jump, .a = condition, .target = label, .control_end = control_end_});
  }
  void jump(int label) { jump_if({.constant = 1}, label); }

  // Any one of these pieces of code may run. Each must end in a jump.
  template <class Piece>
  void one_of(int count, Piece piece) {
    const int temporaries = next_temporary_;
    for (int i = 0; i < count; ++i) {
      const int other = new_label();
      if (i + 1 < count) add({.kind = Op::Kind::choose, .target = other});
      piece(i);
      place(other);
      next_temporary_ = temporaries;
    }
  }

  void add_or_fail_spuriously(Op op) {
    const int fails = new_label();
    const int done = new_label();
    add({.kind = Op::Kind::choose, .target = fails, .spurious = true});
    add(op);
    jump(done);
    place(fails);
    op.spurious = true;
    add(std::move(op));
    place(done);
  }

  FlatThread finish() {
    for (int at = 0; at < count_of(flat_.ops); ++at) {
      Op& op = flat_.ops[at];
      if (!op.may_jump()) continue;
      op.target = labels_[op.target];
      if (op.control_end >= 0) op.control_end = labels_[op.control_end];
      flat_.has_loop |= op.target <= at;
    }
    return std::move(flat_);
  }

 private:
  [[noreturn]] static void too_large() { throw OverLimit("the limit of 30,000 operations in a thread"); }

  const Test& test_;
  FlatThread flat_;
  std::vector<int> labels_;
  int first_temporary_;
  int next_temporary_;
  int line_ = 0;
  int control_end_ = -1;
};

}  // namespace fenceline::language
