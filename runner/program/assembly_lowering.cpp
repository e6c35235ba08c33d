#include "program/assembly_lowering.hpp"

namespace fenceline {
namespace {

constexpr int flag_registers = 4;

}  // namespace

AssemblyLowering::AssemblyLowering(const Program& program, const Thread& thread, Carry carry)
    : thread_(thread),
      clear_carry_means_below_(carry == Carry::no_borrow),
      zero_(count_of(thread.registers)),
      out_(program, thread, flag_registers) {}

FlatThread AssemblyLowering::run() {
  for (std::size_t i = 0; i < thread_.labels.size(); ++i) out_.new_label();
  if (clear_carry_means_below_) out_.assign(below_, {.constant = 1});
  for (const Instruction& instruction : thread_.code) {
    out_.start_line(instruction.line);
    type_ = {instruction.bits, false};
    lower(instruction);
  }
  return out_.finish();
}

Source AssemblyLowering::extended(int reg, Extend extend) {
  if (extend == Extend::none) return {reg};
  return out_.compute(Operator::replace, {}, {reg}, {32, extend == Extend::sxtw});
}

Op AssemblyLowering::access(Op::Kind kind, const Instruction& instruction) {
  const Operand& memory = *memory_operand(instruction);
  Source address = memory.reg == zero_register ? Source{.constant = address_of(memory.location)} : Source{memory.reg};
  if (memory.offset_reg)
    address = out_.compute(Operator::add, address, extended(*memory.offset_reg, memory.extend), long_type);
  Op op = out_.access(kind, memory.location, address, type_);
  op.order = instruction.order;
  op.failure_order = read_part(op.order);
  op.tags = instruction.tags;
  if (op.reads()) op.result = out_.temporary();
  return op;
}

Source AssemblyLowering::read(const Instruction& instruction, const Operand& operand) {
  if (operand.kind == Operand::Kind::immediate) return {.constant = operand.value};
  if (!operand.is_memory()) return extended(operand.reg, operand.extend);
  Op load = access(Op::Kind::load, instruction);
  load.exclusive = instruction.opcode == Opcode::load_exclusive;
  out_.add(load);
  return {load.result};
}

void AssemblyLowering::write(const Instruction& instruction, const Operand& operand, Source value) {
  if (operand.is_register()) out_.assign(operand.reg, value, type_);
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

Source AssemblyLowering::test(Flag flag) {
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
  return out_.compute(Operator::logical_not, test(opposite), {}, int_type);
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

Source AssemblyLowering::select(Source test, Source if_true, Source if_false) {
  const int result = out_.temporary();
  out_.add({.kind = Op::Kind::select, .result = result, .a = if_true, .b = if_false, .c = test});
  return {result};
}

void AssemblyLowering::lower(const Instruction& instruction) {
  const auto& operands = instruction.operands;
  switch (instruction.opcode) {
    case Opcode::label: out_.place(static_cast<int>(operands[0].value)); break;
    case Opcode::nop: break;
    case Opcode::move:
    case Opcode::load:
    case Opcode::load_exclusive: write(instruction, operands[0], read(instruction, operands[1])); break;
    case Opcode::store: write(instruction, operands[1], {operands[0].reg}); break;
    case Opcode::arithmetic:
    case Opcode::compare: arithmetic(instruction); break;
    case Opcode::branch: out_.jump_if(test(instruction.flag), static_cast<int>(operands[0].value)); break;
    case Opcode::branch_on_zero: {
      const Operator compare = instruction.flag == Flag::zero ? Operator::equal : Operator::unequal;
      out_.jump_if(out_.compute(compare, {operands[0].reg}, {}, type_), static_cast<int>(operands[1].value));
      break;
    }
    case Opcode::select:
      write(instruction, operands[0], select(test(instruction.flag), {operands[1].reg}, {operands[2].reg}));
      break;
    case Opcode::fence:
      out_.add({.kind = Op::Kind::fence, .order = instruction.order, .tags = instruction.tags});
      break;
    default: throw std::logic_error("a dialect left one of its own instructions unlowered");
  }
}

}  // namespace fenceline
