// x86 and AArch64 instructions as ops. A register that holds an address holds, here, its distance from the location.
#include "model/flat_builder.hpp"

namespace fenceline {
namespace {

constexpr IntType truth{32, true};

class AssemblyLowering {
 public:
  AssemblyLowering(const Program& program, const Thread& thread)
      : thread_(thread), x86_(is_x86(program.dialect)), zero_(count_of(thread.registers)), out_(program, thread, 4) {}

  FlatThread run() {
    for (std::size_t i = 0; i < thread_.labels.size(); ++i) out_.new_label();
    // Arm's carry is the opposite of "below", and all flags start clear.
    if (!x86_) out_.assign(below_, {.constant = 1});
    for (const Instruction& instruction : thread_.code) {
      out_.start_line(instruction.line);
      type_ = {instruction.bits, false};
      lower(instruction);
    }
    return out_.finish();
  }

 private:
  Source extended(int reg, Extend extend) {
    if (extend == Extend::none) return {reg};
    return out_.compute(Operator::replace, {}, {reg}, {32, extend == Extend::sxtw});
  }

  Op access(Op::Kind kind, const Instruction& instruction) {
    const Operand& memory = *memory_operand(instruction);
    Source offset{memory.reg};
    if (memory.offset_reg)
      offset = out_.compute(Operator::add, offset, extended(*memory.offset_reg, memory.extend), long_type);
    Op op = out_.access(kind, memory.location, offset, type_);
    op.order = x86_ && kind >= Op::Kind::update ? Order::seq_cst : instruction.order;
    op.failure_order = read_part(op.order);
    op.weak_acquire = instruction.weak_acquire;
    op.single_instruction = kind == Op::Kind::update || kind == Op::Kind::compare_swap;
    if (op.reads()) op.result = out_.temporary();
    return op;
  }

  Source read(const Instruction& instruction, const Operand& operand) {
    if (operand.kind == Operand::Kind::immediate) return {.constant = operand.value};
    if (!operand.is_memory()) return extended(operand.reg, operand.extend);
    Op load = access(Op::Kind::load, instruction);
    load.exclusive = instruction.opcode == Opcode::load_exclusive;
    out_.add(load);
    return {load.result};
  }

  void write(const Instruction& instruction, const Operand& operand, Source value) {
    if (operand.is_register()) out_.assign(operand.reg, value, type_);
    if (!operand.is_memory()) return;
    Op store = access(Op::Kind::store, instruction);
    store.a = value;
    out_.add(store);
  }

  Source is_negative(Source value) { return out_.compute(Operator::less, value, {}, {type_.bits, true}); }

  void set_flags(const Instruction& instruction, Operator op, Source a, Source b, Source result) {
    if (!instruction.sets_flags) return;
    out_.assign(zero_, out_.compute(Operator::equal, result, {}, type_));
    out_.assign(negative_, is_negative(result));
    Source less{negative_};
    Source below{.constant = x86_ ? 0 : 1};
    if (op == Operator::subtract) {
      less = out_.compute(Operator::less, a, b, {type_.bits, true});
      below = out_.compute(Operator::less, a, b, type_);
    } else if (op == Operator::add) {
      const Source left_flipped = out_.compute(Operator::bit_xor, a, result, type_);
      const Source right_flipped = out_.compute(Operator::bit_xor, b, result, type_);
      const Source overflow = is_negative(out_.compute(Operator::bit_and, left_flipped, right_flipped, type_));
      less = out_.compute(Operator::bit_xor, less, overflow, truth);
      below = out_.compute(x86_ ? Operator::less : Operator::greater_equal, result, a, type_);
    }
    out_.assign(less_, less);
    if (instruction.operands.size() > 1) out_.assign(below_, below);  // INC and DEC leave the carry alone
  }

  Source test(Flag flag) {
    if (flag == Flag::always) return {.constant = 1};
    const auto number = static_cast<int>(flag);
    if (number % 2 == 1) return out_.compute(Operator::logical_not, test(static_cast<Flag>(number - 1)), {}, truth);
    if (flag == Flag::less_equal || flag == Flag::below_equal)
      return out_.compute(Operator::bit_or, {zero_}, {flag == Flag::less_equal ? less_ : below_}, truth);
    return {flag == Flag::zero ? zero_ : flag == Flag::negative ? negative_ : flag == Flag::less ? less_ : below_};
  }

  Source atomic_update(const Instruction& instruction, Source operand, bool discards_result = false) {
    Op update = access(Op::Kind::update, instruction);
    update.op = instruction.op;
    update.a = operand;
    update.discards_result = discards_result;
    out_.add(update);
    return {update.result};
  }

  void arithmetic(const Instruction& instruction) {
    const auto& operands = instruction.operands;
    const Source b = operands.size() == 1 ? Source{.constant = 1} : read(instruction, operands.back());
    const Source a =
        instruction.locked ? atomic_update(instruction, b) : read(instruction, operands[operands.size() == 3 ? 1 : 0]);
    const Source result = out_.compute(instruction.op, a, b, type_);
    set_flags(instruction, instruction.op, a, b, result);
    if (instruction.opcode == Opcode::arithmetic && !instruction.locked) write(instruction, operands[0], result);
  }

  void exchange(const Instruction& instruction) {
    const bool memory_last = instruction.operands[1].is_memory();
    const Operand& target = instruction.operands[memory_last ? 1 : 0];
    const Operand& reg = instruction.operands[memory_last ? 0 : 1];
    const bool atomic = target.is_memory() && (instruction.locked || instruction.op == Operator::replace);
    const Source old = atomic ? atomic_update(instruction, {reg.reg})
                              : out_.compute(Operator::replace, {}, read(instruction, target), type_);
    const Source result = out_.compute(instruction.op, old, {reg.reg}, type_);
    set_flags(instruction, instruction.op, old, {reg.reg}, result);
    if (!atomic && target.is_memory()) write(instruction, target, result);
    write(instruction, reg, old);
    if (target.is_register()) write(instruction, target, result);
  }

  Op compare_swap(const Instruction& instruction, Source expected) {
    Op swap = access(Op::Kind::compare_swap, instruction);
    swap.a = {instruction.operands[1].reg};
    swap.b = expected;
    swap.status = out_.temporary();
    swap.discards_result = expected.reg == zero_register;
    out_.add(swap);
    return swap;
  }

  Source select(Source test, Source if_true, Source if_false) {
    const int result = out_.temporary();
    out_.add({.kind = Op::Kind::select, .result = result, .a = if_true, .b = if_false, .c = test});
    return {result};
  }

  void x86_compare_swap(const Instruction& instruction) {
    const Source expected{instruction.accumulator};
    const Operand& target = instruction.operands[0];
    const Source old = instruction.locked ? Source{compare_swap(instruction, expected).result}
                                          : out_.compute(Operator::replace, {}, read(instruction, target), type_);
    set_flags(instruction, Operator::subtract, expected, old, out_.compute(Operator::subtract, expected, old, type_));
    if (!instruction.locked) write(instruction, target, select({zero_}, {instruction.operands[1].reg}, old));
    out_.assign(expected.reg, select({zero_}, expected, old));
  }

  // After a success, Arm lets the result come from memory or from the register that it matched.
  void arm_compare_swap(const Instruction& instruction) {
    const Operand& compared = instruction.operands[0];
    const Op swap = compare_swap(instruction, {compared.reg});
    if (!compared.is_register()) return;
    out_.either(
        false, [&] { write(instruction, compared, {swap.result}); },
        [&] { write(instruction, compared, select({swap.status}, {compared.reg}, {swap.result})); });
  }

  void store_exclusive(const Instruction& instruction) {
    Op store = access(Op::Kind::store_conditional, instruction);
    store.a = {instruction.operands[1].reg};
    store.status = out_.temporary();
    Op failure = store;
    failure.spurious = true;
    out_.either(
        true, [&] { out_.add(store); }, [&] { out_.add(failure); });
    write(instruction, instruction.operands[0], {store.status});
  }

  void lower(const Instruction& instruction) {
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
      case Opcode::store_exclusive: store_exclusive(instruction); break;
      case Opcode::exchange: exchange(instruction); break;
      case Opcode::update: {
        const bool keeps_result = operands[1].is_register();
        const Source old = atomic_update(instruction, {operands[0].reg}, !keeps_result);
        if (keeps_result) write(instruction, operands[1], old);
        break;
      }
      case Opcode::compare_swap: x86_ ? x86_compare_swap(instruction) : arm_compare_swap(instruction); break;
      case Opcode::fence: {
        const Barrier barrier = instruction.barrier;
        const bool completes = instruction.mnemonic == "dsb";
        const Order order = barrier == Barrier::full || (completes && barrier == Barrier::stores) ? Order::seq_cst
                            : barrier == Barrier::stores                                          ? Order::release
                                                                                                  : Order::acquire;
        out_.add({.kind = Op::Kind::fence, .order = order, .barrier = barrier, .completes = completes});
      }
    }
  }

  const Thread& thread_;
  bool x86_;
  int zero_;  // the flags are four more registers
  int negative_ = zero_ + 1;
  int less_ = zero_ + 2;
  int below_ = zero_ + 3;
  IntType type_;
  FlatBuilder out_;
};

}  // namespace

FlatThread flatten_assembly(const Program& program, const Thread& thread) {
  return AssemblyLowering(program, thread).run();
}

}  // namespace fenceline
