#include "language/ir/assembly_lowering.hpp"

#include "base/support/errors.hpp"

namespace fenceline::language {
namespace {

constexpr int flag_registers = 4;

}  // namespace

AssemblyLowering::AssemblyLowering(const Test& test, const Thread& thread, Carry carry)
    : thread_(thread),
      clear_carry_means_below_(carry == Carry::no_borrow),
      zero_(count_of(thread.registers)),
      out_(test, thread, flag_registers) {}

FlatThread AssemblyLowering::run() {
  for (std::size_t i = 0; i < thread_.labels.size(); ++i) out_.new_label();
  if (clear_carry_means_below_) out_.assign(below_, {.constant = 1});
  for (const Instruction& instruction : thread_.code) {
    out_.start_line(instruction.line);
    type_ = {instruction.bits, instruction.is_signed};
    lower(instruction);
  }
  return out_.finish();
}

Source AssemblyLowering::adjusted(Source value, const Operand& operand, int bits) {
  if (operand.extend != Extend::none)
    value = out_.compute(Operator::replace, {}, value, {32, operand.extend == Extend::sxtw});
  if (operand.shift_by == 0) return value;
  return out_.compute(operand.shift == Operand::Shift::left ? Operator::shift_left : Operator::shift_right, value,
                      {.constant = operand.shift_by}, {bits, operand.shift == Operand::Shift::arithmetic_right});
}

Op AssemblyLowering::access(Op::Kind kind, const Instruction& instruction) {
  const Operand& memory = *memory_operand(instruction);
  Source address =
      memory.reg == zero_register ? Source{.constant = address_of(LocationId(memory.location))} : Source{memory.reg};
  if (memory.offset_reg)
    address = out_.compute(Operator::add, address, adjusted({*memory.offset_reg}, memory, 64), long_type);
  if (memory.value != 0) address = out_.compute(Operator::add, address, {.constant = memory.value}, long_type);
  Op op = out_.access(kind, memory.targets, address, type_);
  op.order = instruction.order;
  op.failure_order = read_part(op.order);
  op.tags = instruction.tags;
  op.pause_point = instruction.pause_point;
  if (op.reads()) op.result = out_.temporary();
  return op;
}

Source AssemblyLowering::read(const Instruction& instruction, const Operand& operand) {
  if (operand.kind == Operand::Kind::immediate) return adjusted({.constant = operand.value}, operand, type_.bits);
  if (!operand.is_memory()) return adjusted({operand.reg}, operand, type_.bits);
  Op load = access(Op::Kind::load, instruction);
  load.exclusive = instruction.opcode == Opcode::load_exclusive;
  out_.add(load);
  return {load.result};
}

void AssemblyLowering::write(const Instruction& instruction, const Operand& operand, Source value) {
  if (operand.is_register()) out_.assign(operand.reg, value, {type_.bits, instruction.extends_sign});
  if (!operand.is_memory()) return;
  Op store = access(Op::Kind::store, instruction);
  store.a = value;
  out_.add(store);
}

Source AssemblyLowering::is_negative(Source value) {
  return out_.compute(Operator::less, value, {}, {type_.bits, true});
}

void AssemblyLowering::set_flags(const Instruction& instruction, Operator op, Source a, Source b, Source result) {
  if (!instruction.sets_flags) return;
  out_.assign(zero_, out_.compute(Operator::equal, result, {}, type_));
  out_.assign(negative_, is_negative(result));
  Source less{negative_};
  Source below{.constant = clear_carry_means_below_};
  if (op == Operator::subtract) {
    less = out_.compute(Operator::less, a, b, {type_.bits, true});
    below = out_.compute(Operator::less, a, b, type_);
  } else if (op == Operator::add) {
    const Source left_flipped = out_.compute(Operator::bit_xor, a, result, type_);
    const Source right_flipped = out_.compute(Operator::bit_xor, b, result, type_);
    const Source overflow = is_negative(out_.compute(Operator::bit_and, left_flipped, right_flipped, type_));
    less = out_.compute(Operator::bit_xor, less, overflow, int_type);
    below = out_.compute(clear_carry_means_below_ ? Operator::greater_equal : Operator::less, result, a, type_);
  }
  out_.assign(less_, less);
  if (instruction.operands.size() > 1) out_.assign(below_, below);  // INC and DEC leave the carry alone
}

Source AssemblyLowering::flag_is_set(Flag flag) {
  switch (flag) {
    case Flag::always: return {.constant = 1};
    case Flag::zero: return {zero_};
    case Flag::negative: return {negative_};
    case Flag::less: return {less_};
    case Flag::below: return {below_};
    case Flag::less_equal: return out_.compute(Operator::bit_or, {zero_}, {less_}, int_type);
    case Flag::below_equal: return out_.compute(Operator::bit_or, {zero_}, {below_}, int_type);
    default: break;
  }
  const auto opposite = static_cast<Flag>(static_cast<int>(flag) - 1);
  return out_.compute(Operator::logical_not, flag_is_set(opposite), {}, int_type);
}

Source AssemblyLowering::atomic_update(const Instruction& instruction, Source operand) {
  Op update = access(Op::Kind::update, instruction);
  update.op = instruction.op;
  update.a = operand;
  out_.add(update);
  return {update.result};
}

void AssemblyLowering::arithmetic(const Instruction& instruction) {
  const auto& operands = instruction.operands;
  const Operand& left = operands[operands.size() == 3 ? 1 : 0];
  const Source b = operands.size() == 1 ? Source{.constant = 1} : read(instruction, operands.back());
  const Source a = instruction.locked ? atomic_update(instruction, b) : read(instruction, left);
  const Source result = out_.compute(instruction.op, a, b, type_);
  set_flags(instruction, instruction.op, a, b, result);
  if (instruction.opcode == Opcode::arithmetic && !instruction.locked) write(instruction, operands[0], result);
}

Op AssemblyLowering::compare_swap(const Instruction& instruction, Source expected) {
  Op swap = access(Op::Kind::compare_swap, instruction);
  swap.a = {instruction.operands[1].reg};
  swap.b = expected;
  swap.status = out_.temporary();
  out_.add(swap);
  return swap;
}

void AssemblyLowering::store_exclusive(const Instruction& instruction, bool status_depends_on_store) {
  Op store = access(Op::Kind::store_conditional, instruction);
  store.a = {instruction.operands[1].reg};
  store.status = out_.temporary();
  store.status_depends_on_store = status_depends_on_store;
  out_.add_or_fail_spuriously(store);
  write(instruction, instruction.operands[0], {store.status});
}

Source AssemblyLowering::select(Source condition, Source if_true, Source if_false) {
  const int result = out_.temporary();
  out_.add({.kind = Op::Kind::select, .result = result, .a = if_true, .b = if_false, .c = condition});
  return {result};
}

Source AssemblyLowering::changed(Operator op, Source value) {
  return op == Operator::replace ? value : out_.compute(op, value, {.constant = 1}, type_);
}

void AssemblyLowering::branch_on_value(const Instruction& instruction) {
  const auto& operands = instruction.operands;
  const Source other = operands.size() > 2 ? read(instruction, operands[1]) : Source{};
  out_.jump_if(out_.compute(instruction.op, {operands[0].reg}, other, type_), static_cast<int>(operands.back().value));
}

void AssemblyLowering::conditional_select(const Instruction& instruction) {
  const auto& operands = instruction.operands;
  Source if_true;
  Source if_false;
  if (operands.back().kind != Operand::Kind::keyword) {  // CMOV
    if_true = read(instruction, operands[1]);
    if_false = {operands[0].reg};
  } else if (operands.size() == 4) {  // CSEL, CSINC
    if_true = {operands[1].reg};
    if_false = changed(instruction.op, {operands[2].reg});
  } else {  // CINC, and CSET, which starts from 0
    if_false = operands.size() == 3 ? Source{operands[1].reg} : Source{};
    if_true = changed(instruction.op, if_false);
  }
  write(instruction, operands[0], select(flag_is_set(instruction.flag), if_true, if_false));
}

void AssemblyLowering::lower(const Instruction& instruction) {
  const auto& operands = instruction.operands;
  switch (instruction.opcode) {
    case Opcode::label: out_.place(static_cast<int>(operands[0].value)); break;
    case Opcode::nop: break;
    case Opcode::move:
    case Opcode::load:
    case Opcode::load_exclusive:
      write(instruction, operands[0], changed(instruction.op, read(instruction, operands[1])));
      break;
    case Opcode::store: write(instruction, operands[1], {operands[0].reg}); break;
    case Opcode::arithmetic:
    case Opcode::compare: arithmetic(instruction); break;
    case Opcode::branch: out_.jump_if(flag_is_set(instruction.flag), static_cast<int>(operands[0].value)); break;
    case Opcode::branch_on_value: branch_on_value(instruction); break;
    case Opcode::select: conditional_select(instruction); break;
    case Opcode::fence:
      out_.add({.kind = Op::Kind::fence, .order = instruction.order, .tags = instruction.tags});
      // The parser lets a test read no other flag after such a fence.
      if (instruction.sets_flags) out_.assign(below_, {});
      break;
    default: throw OwnBug("a dialect left one of its own instructions unlowered");
  }
}

}  // namespace fenceline::language
