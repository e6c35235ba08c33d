// Reads RISC-V instructions.
#include <fmt/format.h>

#include <map>

#include "base/support/lookup.hpp"
#include "language/dialects/riscv/riscv.hpp"

namespace fenceline::language::riscv {
namespace {

// A letter for each operand: r register, i number, m memory, a memory with no offset, l label, f a fence's accesses.
struct Form {
  std::string_view operands;
  Instruction instruction;
};

using Forms = std::map<std::string, Form, std::less<>>;

constexpr std::array<std::string_view, 32> abi_names{
    "zero", "ra", "sp", "gp", "tp", "t0", "t1", "t2", "s0", "s1", "a0",  "a1",  "a2", "a3", "a4", "a5",
    "a6",   "a7", "s2", "s3", "s4", "s5", "s6", "s7", "s8", "s9", "s10", "s11", "t3", "t4", "t5", "t6"};
constexpr std::array<std::string_view, 4> access_sets{"r", "w", "rw", "iorw"};

Instruction& add_form(Forms& forms, const std::string& name, std::string_view operands, Opcode opcode,
                      Operator op = Operator::replace, int bits = 64) {
  const auto entry =
      forms.emplace(name, Form{operands, {.opcode = opcode, .op = op, .extends_sign = true, .bits = bits}}).first;
  entry->second.instruction.mnemonic = entry->first;
  return entry->second.instruction;
}

Tags pairs_between(std::string_view earlier, std::string_view later) {
  Tags pairs;
  for (const char first : {'r', 'w'})
    for (const char second : {'r', 'w'})
      if (has(earlier, first) && has(later, second))
        pairs = pairs | Tags::named(fmt::format("Fence.{}.{}", first, second));
  return pairs;
}

void add_arithmetic(Forms& forms) {
  add_form(forms, "li", "ri", Opcode::move);
  add_form(forms, "mv", "rr", Opcode::move);
  add_form(forms, "not", "rr", Opcode::move, Operator::bit_not);
  add_form(forms, "neg", "rr", Opcode::move, Operator::negate);
  add_form(forms, "seqz", "rr", Opcode::move, Operator::logical_not);
  add_form(forms, "sext.w", "rr", Opcode::move, Operator::replace, 32);
  for (const auto& [stem, op] : {std::pair<std::string, Operator>("add", Operator::add),
                                 {"sub", Operator::subtract},
                                 {"mul", Operator::multiply},
                                 {"sll", Operator::shift_left},
                                 {"srl", Operator::shift_right},
                                 {"sra", Operator::shift_right},
                                 {"and", Operator::bit_and},
                                 {"or", Operator::bit_or},
                                 {"xor", Operator::bit_xor},
                                 {"slt", Operator::less}}) {
    const bool has_word_form = op <= Operator::multiply || op == Operator::shift_left || op == Operator::shift_right;
    for (const std::string suffix : {"", "i", "w", "iw"}) {
      if ((has(suffix, 'i') && (stem == "sub" || stem == "mul")) || (has(suffix, 'w') && !has_word_form)) continue;
      add_form(forms, stem + suffix, has(suffix, 'i') ? "rri" : "rrr", Opcode::arithmetic, op,
               has(suffix, 'w') ? 32 : 64)
          .is_signed = stem != "srl";
    }
  }
  add_form(forms, "sltu", "rrr", Opcode::arithmetic, Operator::less);
  add_form(forms, "sltiu", "rri", Opcode::arithmetic, Operator::less);
}

void add_branches(Forms& forms) {
  add_form(forms, "j", "l", Opcode::branch);
  for (const auto& [name, op] : {std::pair<std::string, Operator>("beq", Operator::equal),
                                 {"bne", Operator::unequal},
                                 {"blt", Operator::less},
                                 {"bge", Operator::greater_equal},
                                 {"bgt", Operator::greater},
                                 {"ble", Operator::less_equal}}) {
    add_form(forms, name, "rrl", Opcode::branch_on_value, op).is_signed = true;
    add_form(forms, name + "z", "rl", Opcode::branch_on_value, op).is_signed = true;
    if (op > Operator::unequal) add_form(forms, name + "u", "rrl", Opcode::branch_on_value, op);
  }
}

void add_accesses(Forms& forms, char width, int bits) {
  struct Annotation {
    const char* suffix;
    Order order;
  };
  for (const Annotation annotation : {Annotation{"", Order::relaxed},
                                      {".aq", Order::acquire},
                                      {".rl", Order::release},
                                      {".aq.rl", Order::acq_rel},
                                      {".aqrl", Order::acq_rel}}) {
    const auto add = [&](std::string_view stem, std::string_view operands, Opcode opcode, std::string_view tag,
                         Order order, Operator op = Operator::replace) {
      Instruction& added =
          add_form(forms, fmt::format("{}{}{}", stem, width, annotation.suffix), operands, opcode, op, bits);
      added.order = order;
      added.tags = Tags::named(tag);
    };
    // In the ISA manual, a load that only releases and a store that only acquires are reserved encodings. As LR and SC
    // they exist, but promise no more order than those with neither bit.
    const Order order = annotation.order;
    if (order != Order::release) add("l", "rm", Opcode::load, "RCpc", order);
    if (order != Order::acquire) add("s", "rm", Opcode::store, "RCpc", order);
    add("lr.", "ra", Opcode::load_exclusive, "X", order == Order::release ? Order::relaxed : order);
    add("sc.", "rra", Opcode::store_exclusive, "X", order == Order::acquire ? Order::relaxed : order);
    for (const auto& [stem, op] : {std::pair("amoswap.", Operator::replace),
                                   {"amoadd.", Operator::add},
                                   {"amoand.", Operator::bit_and},
                                   {"amoor.", Operator::bit_or},
                                   {"amoxor.", Operator::bit_xor}})
      add(stem, "rra", Opcode::update, "AMO", order, op);
  }
}

Forms make_forms() {
  Forms forms;
  add_form(forms, "nop", "", Opcode::nop);
  // It orders the fetching of instructions, and no accesses.
  add_form(forms, "fence.i", "", Opcode::fence);
  add_form(forms, "fence", "ff", Opcode::fence);
  Instruction& tso = add_form(forms, "fence.tso", "", Opcode::fence);
  tso.order = Order::acq_rel;
  tso.tags = pairs_between("r", "rw") | pairs_between("w", "w");
  add_form(forms, "lwu", "rm", Opcode::load, Operator::replace, 32).extends_sign = false;
  add_arithmetic(forms);
  add_branches(forms);
  add_accesses(forms, 'w', 32);
  add_accesses(forms, 'd', 64);
  return forms;
}

const Form& parse_mnemonic(Scanner& in) {
  static const Forms forms = make_forms();
  const Token word = in.expect_word("an instruction");
  const std::string name = lower_case(word.text);
  if (const auto found = forms.find(name); found != forms.end()) return found->second;
  if (has(std::array<std::string_view, 6>{"lb", "lbu", "lh", "lhu", "sb", "sh"}, name.substr(0, name.find('.'))))
    in.refuse(word, fmt::format("8- and 16-bit accesses ('{}', mixed sizes)", word.text));
  in.refuse(word, fmt::format("the RISC-V instruction '{}'", word.text));
}

Operand parse_register(Draft& draft, int thread) {
  Scanner& in = draft.in;
  if (!in.at("%") && !riscv_register(in.peek().text)) in.fail_expected("a register such as x5 or a0");
  const Token word = take_register_name(in);
  const bool is_zero = riscv_register(word.text).value_or(RegisterName{}).name.empty();
  return {.kind = Operand::Kind::reg, .reg = is_zero ? zero_register : register_index(draft, thread, word)};
}

Operand parse_memory(Draft& draft, int thread, bool offset_allowed) {
  Scanner& in = draft.in;
  const Token start = in.peek();
  const Value offset = in.at("(") ? 0 : in.expect_number();
  if (offset != 0 && !offset_allowed) in.fail(start, "this instruction takes no offset");
  in.expect("(");
  const Operand base = parse_register(draft, thread);
  if (!base.is_register()) in.fail(start, "an address needs a register that holds one");
  in.expect(")");
  return {.kind = Operand::Kind::memory, .reg = base.reg, .value = offset};
}

Operand parse_operand(Draft& draft, int thread, char letter) {
  Scanner& in = draft.in;
  switch (letter) {
    case 'i': return {.kind = Operand::Kind::immediate, .value = in.expect_number()};
    case 'l': return parse_branch_target(draft, thread);
    case 'r': return parse_register(draft, thread);
    case 'f': break;
    default: return parse_memory(draft, thread, letter == 'm');
  }
  const auto* set =
      find_first(access_sets, [&](std::string_view known) { return known == lower_case(in.peek().text); });
  if (!set) in.fail_expected("r, w or rw");
  in.take();
  return {.kind = Operand::Kind::keyword, .keyword = *set};
}

void describe_fence(Instruction& fence) {
  const std::string_view earlier = fence.operands[0].keyword;
  const std::string_view later = fence.operands[1].keyword;
  fence.tags = pairs_between(earlier, later);
  fence.order = has(earlier, 'w') ? Order::release : Order::acquire;
  if (has(earlier, 'w') && has(later, 'r')) fence.order = Order::seq_cst;
}

}  // namespace

std::optional<RegisterName> riscv_register(std::string_view spelling) {
  if (spelling.starts_with('%')) return RegisterName{std::string(spelling)};
  const std::string name = lower_case(spelling);
  std::uint64_t number = std::ranges::find(abi_names, name == "fp" ? "s0" : name) - abi_names.begin();
  if (name.starts_with('x')) number = parse_unsigned(name.substr(1)).value_or(abi_names.size());
  if (number >= abi_names.size()) return std::nullopt;
  return RegisterName{number == 0 ? "" : fmt::format("x{}", number)};
}

Instruction parse_riscv_instruction(Draft& draft, int thread) {
  Scanner& in = draft.in;
  if (in.accept_any_case("ret"))
    return {.opcode = Opcode::branch, .mnemonic = "j", .operands = {end_label(draft.test.threads[thread])}};
  const Form& form = parse_mnemonic(in);
  Instruction instruction = form.instruction;
  if (form.operands == "ff" && (in.at("|") || in.at(";"))) {
    instruction.operands.assign(2, {.kind = Operand::Kind::keyword, .keyword = access_sets.back()});
  } else {
    for (const char letter : form.operands) {
      if (!instruction.operands.empty()) in.expect(",");
      instruction.operands.push_back(parse_operand(draft, thread, letter));
    }
  }
  if (form.operands == "ff") describe_fence(instruction);
  if (instruction.opcode == Opcode::update) std::swap(instruction.operands[0], instruction.operands[1]);
  return instruction;
}

}  // namespace fenceline::language::riscv
