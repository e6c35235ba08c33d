// Reads x86 instructions.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>

#include "base/support/lookup.hpp"
#include "language/dialects/x86/x86.hpp"
#include "language/ir/streaming.hpp"
#include "language/syntax/assembly.hpp"

namespace fenceline::language::x86 {
namespace {

struct Mnemonic {
  std::string_view name;
  Opcode opcode;
  int operands;
  Operator op = Operator::replace;
  Flag flag = Flag::always;
  Order order = Order::relaxed;
};

enum class Syntax : std::uint8_t { intel, att };

constexpr std::array<std::string_view, 7> classic_registers{"ax", "bx", "cx", "dx", "si", "di", "bp"};

constexpr Mnemonic fence(std::string_view name, Order order) {
  return {name, Opcode::fence, 0, Operator::replace, Flag::always, order};
}

constexpr Mnemonic jump(std::string_view name, Flag flag) { return {name, Opcode::branch, 1, Operator::replace, flag}; }

constexpr std::array mnemonics{
    Mnemonic{"mov", Opcode::move, 2},
    Mnemonic{"movnti", Opcode::move, 2},
    Mnemonic{"lea", Opcode::move, 2},
    Mnemonic{"cmove", Opcode::select, 2, Operator::replace, Flag::zero},
    Mnemonic{"cmovne", Opcode::select, 2, Operator::replace, Flag::not_zero},
    Mnemonic{"add", Opcode::arithmetic, 2, Operator::add},
    Mnemonic{"sub", Opcode::arithmetic, 2, Operator::subtract},
    Mnemonic{"and", Opcode::arithmetic, 2, Operator::bit_and},
    Mnemonic{"or", Opcode::arithmetic, 2, Operator::bit_or},
    Mnemonic{"xor", Opcode::arithmetic, 2, Operator::bit_xor},
    Mnemonic{"inc", Opcode::arithmetic, 1, Operator::add},
    Mnemonic{"dec", Opcode::arithmetic, 1, Operator::subtract},
    Mnemonic{"cmp", Opcode::compare, 2, Operator::subtract},
    Mnemonic{"test", Opcode::compare, 2, Operator::bit_and},
    Mnemonic{"xchg", Opcode::exchange, 2},
    Mnemonic{"xadd", Opcode::exchange, 2, Operator::add},
    Mnemonic{"cmpxchg", Opcode::compare_swap, 2},
    fence("mfence", Order::seq_cst),
    fence("lfence", Order::acquire),
    fence("sfence", Order::release),
    Mnemonic{"nop", Opcode::nop, 0},
    Mnemonic{"pause", Opcode::nop, 0},
    jump("jmp", Flag::always),
    jump("je", Flag::zero),
    jump("jz", Flag::zero),
    jump("jne", Flag::not_zero),
    jump("jnz", Flag::not_zero),
    jump("js", Flag::negative),
    jump("jns", Flag::not_negative),
    jump("jl", Flag::less),
    jump("jge", Flag::not_less),
    jump("jle", Flag::less_equal),
    jump("jg", Flag::greater),
    jump("jb", Flag::below),
    jump("jc", Flag::below),
    jump("jae", Flag::not_below),
    jump("jnc", Flag::not_below),
    jump("jbe", Flag::below_equal),
    jump("ja", Flag::above),
};

// AT&T's l and q suffixes give the width; 0 if there is none.
std::pair<const Mnemonic*, int> parse_mnemonic(Scanner& in) {
  const Token word = in.expect_word("an instruction");
  const std::string name = lower_case(word.text);
  // herd7 spells two jumps in a way that no assembler does.
  if (const Mnemonic* exact = find_named(mnemonics, name == "jlt" || name == "jgt" ? name.substr(0, 2) : name))
    return {exact, 0};
  if (const Mnemonic* stem = find_named(mnemonics, name.substr(0, name.size() - 1))) {
    if (name.back() == 'l' || name.back() == 'q') return {stem, name.back() == 'l' ? 32 : 64};
    if (name.back() == 'b' || name.back() == 'w')
      in.refuse(word, fmt::format("8- and 16-bit accesses ('{}', mixed sizes)", word.text));
  }
  in.refuse(word, fmt::format("the x86 instruction '{}'", word.text));
}

void refuse_narrow_register(const Scanner& in, const Token& word) {
  constexpr std::array<std::string_view, 14> narrow{"al", "bl", "cl", "dl", "ah", "bh", "ch",
                                                    "dh", "ax", "bx", "cx", "dx", "si", "di"};
  if (has(narrow, lower_case(word.text)))
    in.refuse(word, fmt::format("8- and 16-bit registers ('{}', mixed sizes)", word.text));
}

Operand parse_register(Draft& draft, int thread) {
  const Token word = draft.in.expect_word("a register");
  refuse_narrow_register(draft.in, word);
  const int reg = register_index(draft, thread, word);
  return {.kind = Operand::Kind::reg,
          .reg = reg,
          .bits = draft.test.dialect->grammar->register_named(word.text).value_or(RegisterName{}).bits};
}

bool at_stack(const Scanner& in) { return lower_case(in.peek().text) == "rsp" || lower_case(in.peek().text) == "esp"; }

// The stack is no location, so it stands as a keyword. Only a locked instruction that changes nothing may use it.
Operand parse_base(Draft& draft, int thread, bool is_register) {
  if (at_stack(draft.in)) {
    draft.in.take();
    return {.kind = Operand::Kind::keyword, .keyword = "stack"};
  }
  if (is_register) return {.kind = Operand::Kind::memory, .reg = parse_register(draft, thread).reg};
  return {.kind = Operand::Kind::memory,
          .location = location_index(draft, draft.in.expect_word("a location or a register"))};
}

void parse_index(Draft& draft, int thread, std::string_view before_scale, Operand& memory) {
  Scanner& in = draft.in;
  memory.offset_reg = parse_register(draft, thread).reg;
  if (!in.accept(before_scale)) return;
  const Token start = in.peek();
  const Value scale = in.expect_number();
  if (scale != 1 && scale != 2 && scale != 4 && scale != 8) in.fail(start, "a scale is 1, 2, 4 or 8");
  memory.shift_by = std::countr_zero(static_cast<unsigned>(scale));
}

// After the '[': x, EAX+4 or x+EBX*4.
Operand parse_intel_memory(Draft& draft, int thread) {
  Scanner& in = draft.in;
  Operand memory = parse_base(draft, thread, intel_register(in.peek().text).has_value());
  while (in.accept("+") || in.at("-")) {
    if (in.peek().kind == Token::Kind::word) {
      parse_index(draft, thread, "*", memory);
    } else {
      memory.value = in.expect_number();
    }
  }
  in.expect("]");
  return memory;
}

// After the '(': x, %rax or %rax,%rbx,4.
Operand parse_att_memory(Draft& draft, int thread, Value displacement) {
  Scanner& in = draft.in;
  Operand memory = parse_base(draft, thread, in.accept("%"));
  memory.value = displacement;
  if (in.accept(",")) {
    in.expect("%");
    parse_index(draft, thread, ",", memory);
  }
  in.expect(")");
  return memory;
}

// x(%rip) or x+4(%rip), as compilers write a global.
Operand parse_global(Draft& draft) {
  Scanner& in = draft.in;
  Operand memory{.kind = Operand::Kind::memory, .location = location_index(draft, in.take())};
  if (in.accept("+")) memory.value = in.expect_number();
  for (const std::string_view part : {"(", "%", "rip", ")"}) in.expect(part);
  return memory;
}

Operand address_operand(int location) {
  return {.kind = Operand::Kind::immediate, .value = address_of(LocationId(location)), .location = location};
}

Operand parse_operand(Draft& draft, int thread, Syntax syntax) {
  Scanner& in = draft.in;
  const bool intel = syntax == Syntax::intel;
  if (intel && in.accept_any_case("dword")) in.accept_any_case("ptr");
  if (in.accept(intel ? "[" : "("))
    return intel ? parse_intel_memory(draft, thread) : parse_att_memory(draft, thread, 0);
  if (in.accept("%") || (intel && intel_register(in.peek().text))) return parse_register(draft, thread);

  const Token start = in.peek();
  if (start.kind == Token::Kind::word) refuse_narrow_register(in, start);
  if (!intel && start.kind == Token::Kind::word && (in.peek_second().text == "(" || in.peek_second().text == "+"))
    return parse_global(draft);
  const bool marked = in.accept("$");
  if (marked && in.peek().kind == Token::Kind::word) return address_operand(location_index(draft, in.take()));
  if (in.peek().kind != Token::Kind::number && !in.at("-"))
    in.fail_expected(intel ? "a register, a number or [location]" : "a %register, a $number or a (location)");
  const Value value = in.expect_number();
  if (!marked && !intel && in.accept("(")) return parse_att_memory(draft, thread, value);
  if (!marked && !intel) in.refuse(start, "an absolute address; a number needs a '$'");
  return {.kind = Operand::Kind::immediate, .value = value};
}

// Compilers and kernels write a full fence as a locked no-op on the stack, which is quicker than mfence.
Instruction as_fence(const Scanner& in, const Token& start, Instruction instruction) {
  constexpr Value red_zone = 128;
  const auto& operands = instruction.operands;
  const bool is_idle = instruction.opcode == Opcode::arithmetic && instruction.op != Operator::bit_and &&
                       operands.size() == 2 && operands[1].kind == Operand::Kind::immediate && operands[1].value == 0;
  if (!instruction.locked || !is_idle || operands[0].offset_reg || operands[0].value < -red_zone ||
      operands[0].value > red_zone)
    in.refuse(start, "the stack, except in a locked no-op such as lock orq $0,(%rsp)");
  instruction.opcode = Opcode::fence;
  instruction.order = Order::seq_cst;
  instruction.sets_flags = true;
  return instruction;
}

bool is_swap(const Instruction& instruction) {
  return instruction.opcode == Opcode::exchange && instruction.op == Operator::replace;
}

// Empty if a processor has this instruction.
std::string_view fault_in(const Instruction& instruction) {
  const auto& operands = instruction.operands;
  const bool swaps_with_memory = is_swap(instruction) && operands[1].is_memory();
  const bool atomic_form = operands[0].is_memory() || swaps_with_memory;
  if (instruction.locked && !(atomic_form && reads_memory(instruction) && writes_memory(instruction)))
    return "the lock prefix needs an instruction that reads and writes memory";
  if (operands[0].kind == Operand::Kind::immediate) return "a number cannot stand in this operand";
  if (operands.size() < 2) return "";
  if (instruction.mnemonic == "movnti" && !(operands[0].is_memory() && operands[1].is_register()))
    return "movnti stores a register to memory";
  if (operands[0].is_memory() && operands[1].is_memory()) return "only one operand can be memory";
  if (instruction.opcode >= Opcode::exchange && !operands[1].is_register() && !swaps_with_memory)
    return "this instruction needs a register as its source";
  if (std::ranges::any_of(operands, [&](const Operand& o) { return o.is_register() && o.bits != instruction.bits; }))
    return "the operands differ in size";
  if (instruction.opcode == Opcode::select &&
      (!operands[0].is_register() || operands[1].kind == Operand::Kind::immediate))
    return "a conditional move takes a register or memory into a register";
  const Value value = operands[1].kind == Operand::Kind::immediate && operands[1].location < 0 ? operands[1].value : 0;
  const bool fits = value == wrap(value, int_type) || (instruction.bits == 32 && value == wrap(value, {32, false})) ||
                    (instruction.bits == 64 && instruction.opcode == Opcode::move && operands[0].is_register());
  return fits ? "" : "the number is too large for this instruction";
}

Instruction parse_instruction(Draft& draft, int thread, Syntax syntax) {
  Scanner& in = draft.in;
  const Token start = in.peek();
  if (in.accept_any_case("ret") || in.accept_any_case("retq"))
    return {.opcode = Opcode::branch, .mnemonic = "jmp", .operands = {end_label(draft.test.threads[thread])}};
  const bool locked = in.accept_any_case("lock");
  if (locked) in.accept(";");
  const auto [mnemonic, suffix_bits] = parse_mnemonic(in);
  Instruction instruction{.opcode = mnemonic->opcode,
                          .mnemonic = mnemonic->name,
                          .op = mnemonic->op,
                          .order = mnemonic->order,
                          .locked = locked,
                          .flag = mnemonic->flag};
  if (mnemonic->name == "movnti") instruction.tags = streaming_store_tag();
  if (mnemonic->name == "sfence") instruction.tags = store_fence_tag();
  if (mnemonic->operands == 0 || mnemonic->opcode == Opcode::branch) {
    if (locked) in.fail(start, "the lock prefix needs an instruction that reads and writes memory");
    if (mnemonic->operands == 1) instruction.operands.push_back(parse_branch_target(draft, thread));
    return instruction;
  }

  for (int i = 0; i < mnemonic->operands; ++i) {
    if (i > 0) in.expect(",");
    instruction.operands.push_back(parse_operand(draft, thread, syntax));
  }
  if (syntax == Syntax::att) std::reverse(instruction.operands.begin(), instruction.operands.end());
  const Operand* reg = find_first(instruction.operands, [](const Operand& operand) { return operand.is_register(); });
  if (reg) instruction.bits = reg->bits;
  if (suffix_bits) instruction.bits = suffix_bits;
  if (syntax == Syntax::intel && instruction.bits == 64) in.fail(start, "64-bit instructions need an X86_64 file");
  if (std::ranges::count(instruction.operands, Operand::Kind::keyword, &Operand::kind) > 0)
    return as_fence(in, start, instruction);
  if (mnemonic->name == "lea") {
    const Operand& named = instruction.operands[1];
    if (!named.is_memory() || named.location < 0 || named.value != 0 || named.offset_reg)
      in.refuse(start, "lea of anything but a location's name");
    instruction.mnemonic = "mov";
    instruction.operands[1] = address_operand(named.location);
  }
  instruction.sets_flags =
      mnemonic->opcode != Opcode::move && mnemonic->opcode != Opcode::select && !is_swap(instruction);
  if (locked || (is_swap(instruction) && memory_operand(instruction))) instruction.order = Order::seq_cst;
  if (mnemonic->opcode == Opcode::compare_swap)
    instruction.accumulator =
        register_index(draft, thread, {.text = "eax", .offset = start.offset, .line = start.line});
  if (const std::string_view fault = fault_in(instruction); !fault.empty()) in.fail(start, fault);
  return instruction;
}

}  // namespace

std::optional<RegisterName> intel_register(std::string_view spelling) {
  const std::string name = lower_case(spelling);
  if (!name.starts_with('e') || !has(classic_registers, name.substr(1))) return std::nullopt;
  return RegisterName{upper_case(name), 32};
}

std::optional<RegisterName> att_register(std::string_view spelling) {
  const std::string name = lower_case(spelling);
  if (intel_register(name)) return RegisterName{fmt::format("r{}", name.substr(1)), 32};
  if (!name.starts_with('r')) return std::nullopt;
  if (has(classic_registers, name.substr(1))) return RegisterName{name, 64};
  const bool half = name.ends_with('d');
  const auto number = parse_unsigned(name.substr(1, name.size() - 1 - half)).value_or(0);
  if (number < 8 || number > 15) return std::nullopt;
  return RegisterName{fmt::format("r{}", number), half ? 32 : 64};
}

Instruction parse_intel_instruction(Draft& draft, int thread) {
  return parse_instruction(draft, thread, Syntax::intel);
}

Instruction parse_att_instruction(Draft& draft, int thread) { return parse_instruction(draft, thread, Syntax::att); }

}  // namespace fenceline::language::x86
