// Reads AArch64 instructions.
#include <fmt/format.h>

#include <array>
#include <map>

#include "dialects/aarch64/aarch64.hpp"
#include "support/lookup.hpp"
#include "syntax/assembly.hpp"

namespace fenceline {
namespace {

// A letter for each operand: r register, s 32-bit status register, v register or #number, m memory, M memory that may
// have an offset, l label, c condition, b barrier option.
struct Form {
  std::string_view operands;
  Instruction instruction;
};

struct FlagName {
  std::string_view name;
  Flag flag;
};

constexpr std::array<FlagName, 15> flag_names{{
    {"eq", Flag::zero},
    {"ne", Flag::not_zero},
    {"mi", Flag::negative},
    {"pl", Flag::not_negative},
    {"lt", Flag::less},
    {"ge", Flag::not_less},
    {"le", Flag::less_equal},
    {"gt", Flag::greater},
    {"lo", Flag::below},
    {"cc", Flag::below},
    {"hs", Flag::not_below},
    {"cs", Flag::not_below},
    {"ls", Flag::below_equal},
    {"hi", Flag::above},
    {"al", Flag::always},
}};
constexpr std::array<std::string_view, 9> barrier_options{"sy",    "ld",  "st",    "ish",  "ishld",
                                                          "ishst", "osh", "oshld", "oshst"};

using Forms = std::map<std::string, Form, std::less<>>;

void add_form(Forms& forms, const std::string& name, std::string_view operands, Opcode opcode,
              Operator op = Operator::replace, Order order = Order::relaxed, Flag flag = Flag::always) {
  const auto entry =
      forms.emplace(name, Form{operands, {.opcode = opcode, .op = op, .order = order, .flag = flag}}).first;
  entry->second.instruction.mnemonic = entry->first;
}

void add_atomics(Forms& forms) {
  for (const auto& [suffix, order] :
       {std::pair("", Order::relaxed), {"a", Order::acquire}, {"l", Order::release}, {"al", Order::acq_rel}}) {
    add_form(forms, fmt::format("swp{}", suffix), "rrm", Opcode::update, Operator::replace, order);
    add_form(forms, fmt::format("cas{}", suffix), "rrm", Opcode::compare_swap, Operator::replace, order);
    for (const auto& [stem, op] : {std::pair("add", Operator::add),
                                   {"eor", Operator::bit_xor},
                                   {"set", Operator::bit_or},
                                   {"clr", Operator::clear_bits}}) {
      add_form(forms, fmt::format("ld{}{}", stem, suffix), "rrm", Opcode::update, op, order);
      if (!acquires(order)) add_form(forms, fmt::format("st{}{}", stem, suffix), "rm", Opcode::update, op, order);
    }
  }
}

Forms make_forms() {
  Forms forms;
  constexpr Operator none = Operator::replace;
  add_form(forms, "nop", "", Opcode::nop);
  add_form(forms, "yield", "", Opcode::nop);
  add_form(forms, "mov", "rv", Opcode::move);
  for (const auto& [name, op] : {std::pair("add", Operator::add),
                                 {"adds", Operator::add},
                                 {"sub", Operator::subtract},
                                 {"subs", Operator::subtract},
                                 {"and", Operator::bit_and},
                                 {"ands", Operator::bit_and},
                                 {"orr", Operator::bit_or},
                                 {"eor", Operator::bit_xor},
                                 {"lsl", Operator::shift_left},
                                 {"lsr", Operator::shift_right}})
    add_form(forms, name, "rrv", Opcode::arithmetic, op);
  add_form(forms, "mul", "rrr", Opcode::arithmetic, Operator::multiply);
  add_form(forms, "bic", "rrr", Opcode::arithmetic, Operator::clear_bits);
  add_form(forms, "cmp", "rv", Opcode::compare, Operator::subtract);
  add_form(forms, "tst", "rv", Opcode::compare, Operator::bit_and);
  for (const char* name : {"adds", "subs", "ands", "cmp", "tst"}) forms.at(name).instruction.sets_flags = true;
  add_form(forms, "csel", "rrrc", Opcode::select);
  add_form(forms, "b", "l", Opcode::branch);
  for (const FlagName& flag : flag_names)
    add_form(forms, fmt::format("b.{}", flag.name), "l", Opcode::branch, none, Order::relaxed, flag.flag);
  add_form(forms, "cbz", "rl", Opcode::branch_on_zero, none, Order::relaxed, Flag::zero);
  add_form(forms, "cbnz", "rl", Opcode::branch_on_zero, none, Order::relaxed, Flag::not_zero);
  add_form(forms, "ldr", "rM", Opcode::load);
  add_form(forms, "ldar", "rm", Opcode::load, none, Order::acquire);
  add_form(forms, "ldapr", "rm", Opcode::load, none, Order::acquire);
  forms.at("ldapr").instruction.tags = Tags::named("Q");
  add_form(forms, "str", "rM", Opcode::store);
  add_form(forms, "stlr", "rm", Opcode::store, none, Order::release);
  add_form(forms, "ldxr", "rm", Opcode::load_exclusive);
  add_form(forms, "ldaxr", "rm", Opcode::load_exclusive, none, Order::acquire);
  add_form(forms, "stxr", "srm", Opcode::store_exclusive);
  add_form(forms, "stlxr", "srm", Opcode::store_exclusive, none, Order::release);
  add_form(forms, "dmb", "b", Opcode::fence);
  add_form(forms, "dsb", "b", Opcode::fence);
  add_form(forms, "isb", "", Opcode::fence, none, Order::acquire);
  forms.at("isb").instruction.tags = Tags::named("ISB");
  add_atomics(forms);
  return forms;
}

const Form& parse_mnemonic(Scanner& in) {
  static const Forms forms = make_forms();
  const Token word = in.expect_word("an instruction");
  const std::string name = lower_case(word.text);
  if (const auto found = forms.find(name); found != forms.end()) return found->second;
  if ((name.ends_with('b') || name.ends_with('h')) && forms.contains(name.substr(0, name.size() - 1)))
    in.refuse(word, fmt::format("8- and 16-bit accesses ('{}', mixed sizes)", word.text));
  in.refuse(word, fmt::format("the AArch64 instruction '{}'", word.text));
}

Operand parse_register(Draft& draft, int thread) {
  Scanner& in = draft.in;
  if (in.at("%")) in.refuse(in.peek(), "symbolic registers such as %x0");
  const auto name = aarch64_register(in.peek().text);
  if (!name) in.fail_expected("a register such as W0 or X1");
  const Token word = in.take();
  return {.kind = Operand::Kind::reg,
          .reg = name->name.empty() ? zero_register : register_index(draft, thread, word),
          .bits = name->bits};
}

Extend parse_extend(Scanner& in) {
  if (!in.accept(",")) return Extend::none;
  const Token word = in.peek();
  Extend extend = Extend::none;
  if (in.accept_any_case("sxtw")) {
    extend = Extend::sxtw;
  } else if (in.accept_any_case("uxtw")) {
    extend = Extend::uxtw;
  }
  if (extend == Extend::none || in.at("#"))
    in.refuse(word, "shifted operands; only SXTW and UXTW may follow a register");
  return extend;
}

bool at_number(Scanner& in) { return in.accept("#") || in.at("-") || in.peek().kind == Token::Kind::number; }

Operand parse_value(Draft& draft, int thread) {
  if (at_number(draft.in)) return {.kind = Operand::Kind::immediate, .value = draft.in.expect_number()};
  Operand operand = parse_register(draft, thread);
  operand.extend = parse_extend(draft.in);
  return operand;
}

Operand parse_memory(Draft& draft, int thread, bool offset_allowed) {
  Scanner& in = draft.in;
  in.expect("[");
  const Token start = in.peek();
  const Operand base = parse_register(draft, thread);
  if (base.bits != 64 || !base.is_register()) in.fail(start, "an address needs a 64-bit register, such as X1");
  Operand memory{.kind = Operand::Kind::memory, .reg = base.reg};
  if (in.accept(",")) {
    const Token at = in.peek();
    const Operand offset = parse_value(draft, thread);
    if (offset.kind == Operand::Kind::immediate) {
      if (offset.value != 0) in.refuse(at, "an offset from a location (mixed sizes)");
    } else {
      if (!offset_allowed) in.fail(at, "this instruction takes no offset");
      if ((offset.bits == 32) != (offset.extend != Extend::none)) in.fail(at, "expected Xn, or Wn with SXTW or UXTW");
      memory.offset_reg = offset.reg;
      memory.extend = offset.extend;
    }
  }
  in.expect("]");
  if (in.at(",") || in.at("!")) in.refuse(in.peek(), "addressing that changes its base register");
  return memory;
}

Operand parse_condition(Scanner& in, Instruction& instruction) {
  const FlagName* flag = find_named(flag_names, lower_case(in.peek().text));
  if (!flag) in.fail_expected("a condition such as EQ or NE");
  in.take();
  instruction.flag = flag->flag;
  return {.kind = Operand::Kind::keyword, .keyword = flag->name};
}

Operand parse_barrier_option(Scanner& in, Instruction& instruction) {
  const std::string word = lower_case(in.peek().text);
  if (word.starts_with("nsh")) in.refuse(in.peek(), "non-shareable barriers");
  const auto* option = find_first(barrier_options, [&](std::string_view known) { return known == word; });
  if (!option) in.fail_expected("a barrier option such as SY, LD, ST or ISH");
  in.take();
  std::string_view accesses = "SY";
  instruction.order = Order::seq_cst;
  if (word.ends_with("ld")) {
    accesses = "LD";
    instruction.order = Order::acquire;
  } else if (word.ends_with("st")) {
    accesses = "ST";
    // DSB ST waits for the stores to complete, which holds back later loads too.
    if (instruction.mnemonic == "dmb") instruction.order = Order::release;
  }
  instruction.tags = Tags::named(fmt::format("{}.{}", upper_case(instruction.mnemonic), accesses));
  return {.kind = Operand::Kind::keyword, .keyword = *option};
}

Operand parse_operand(Draft& draft, int thread, char letter, Instruction& instruction) {
  switch (letter) {
    case 'v': return parse_value(draft, thread);
    case 'm':
    case 'M': return parse_memory(draft, thread, letter == 'M');
    case 'l': return label_operand(draft.program.threads[thread], draft.in.expect_word("a label"));
    case 'c': return parse_condition(draft.in, instruction);
    case 'b': return parse_barrier_option(draft.in, instruction);
    default: return parse_register(draft, thread);
  }
}

void tag_atomic(Instruction& instruction) {
  static const Tags amo = Tags::named("amo");
  static const Tags no_return = Tags::named("NoRet");
  const Operand& destination = instruction.operands[instruction.opcode == Opcode::update ? 1 : 0];
  instruction.tags = destination.is_register() ? amo : amo | no_return;
}

}  // namespace

std::optional<RegisterName> aarch64_register(std::string_view spelling) {
  const std::string name = upper_case(spelling);
  if (!name.starts_with('W') && !name.starts_with('X')) return std::nullopt;
  const int bits = name[0] == 'W' ? 32 : 64;
  if (name.substr(1) == "ZR") return RegisterName{"", bits};
  const auto number = parse_unsigned(name.substr(1));
  if (!number || *number > 30) return std::nullopt;
  return RegisterName{fmt::format("X{}", *number), bits};
}

Instruction parse_aarch64_instruction(Draft& draft, int thread) {
  Scanner& in = draft.in;
  const Form& form = parse_mnemonic(in);
  Instruction instruction = form.instruction;
  bool sized = false;
  for (const char letter : form.operands) {
    if (!instruction.operands.empty()) in.expect(",");
    const Token start = in.peek();
    const Operand operand = parse_operand(draft, thread, letter, instruction);
    if (operand.kind == Operand::Kind::reg) {
      if (!sized && letter != 's') instruction.bits = operand.bits;
      sized |= letter != 's';
      if (operand.bits != (letter == 's' || operand.extend != Extend::none ? 32 : instruction.bits))
        in.fail(start, "this register differs in size from what the instruction needs");
    }
    instruction.operands.push_back(operand);
  }
  if (instruction.opcode == Opcode::fence && form.operands.empty()) in.accept_any_case("sy");
  if (instruction.opcode == Opcode::update || instruction.opcode == Opcode::compare_swap) tag_atomic(instruction);
  return instruction;
}

}  // namespace fenceline
