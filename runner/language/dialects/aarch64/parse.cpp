// Reads AArch64 instructions.
#include <fmt/format.h>

#include <array>
#include <map>

#include "base/support/lookup.hpp"
#include "language/dialects/aarch64/aarch64.hpp"
#include "language/syntax/assembly.hpp"

namespace fenceline::language::aarch64 {
namespace {

// A letter for each operand: r register, s 32-bit status register, v register or #number, m memory, M memory that may
// have an offset, l label, c condition, b barrier option, i #number. x and w are registers of that size,
// whatever the rest.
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

void add_moves(Forms& forms) {
  add_form(forms, "mov", "rv", Opcode::move);
  add_form(forms, "mvn", "rv", Opcode::move, Operator::bit_not);
  add_form(forms, "neg", "rv", Opcode::move, Operator::negate);
  add_form(forms, "movz", "ri", Opcode::move);
  add_form(forms, "movn", "ri", Opcode::move, Operator::bit_not);
  add_form(forms, "movk", "ri", Opcode::arithmetic, Operator::bit_or);
  add_form(forms, "sxtw", "xw", Opcode::move);
  add_form(forms, "uxtw", "xw", Opcode::move);
  add_form(forms, "ldrsw", "xM", Opcode::load);
  for (const char* name : {"sxtw", "ldrsw"}) forms.at(name).instruction.extends_sign = true;

  add_form(forms, "csel", "rrrc", Opcode::select);
  add_form(forms, "cset", "rc", Opcode::select, Operator::add);
  add_form(forms, "csetm", "rc", Opcode::select, Operator::bit_not);
  for (const auto& [stem, op] :
       {std::pair("inc", Operator::add), {"inv", Operator::bit_not}, {"neg", Operator::negate}}) {
    add_form(forms, fmt::format("cs{}", stem), "rrrc", Opcode::select, op);
    add_form(forms, fmt::format("c{}", stem), "rrc", Opcode::select, op);
  }
}

Forms make_forms() {
  Forms forms;
  constexpr Operator none = Operator::replace;
  // A wait for an event may end at any time, so to a model it is nothing.
  for (const char* name : {"nop", "yield", "wfe", "sev", "sevl"}) add_form(forms, name, "", Opcode::nop);
  add_moves(forms);
  for (const auto& [name, op] : {std::pair("add", Operator::add),
                                 {"adds", Operator::add},
                                 {"sub", Operator::subtract},
                                 {"subs", Operator::subtract},
                                 {"and", Operator::bit_and},
                                 {"ands", Operator::bit_and},
                                 {"orr", Operator::bit_or},
                                 {"eor", Operator::bit_xor},
                                 {"lsl", Operator::shift_left},
                                 {"lsr", Operator::shift_right},
                                 {"asr", Operator::shift_right}})
    add_form(forms, name, "rrv", Opcode::arithmetic, op);
  add_form(forms, "mul", "rrr", Opcode::arithmetic, Operator::multiply);
  forms.at("asr").instruction.is_signed = true;
  add_form(forms, "cmn", "rv", Opcode::compare, Operator::add);
  add_form(forms, "bic", "rrv", Opcode::arithmetic, Operator::clear_bits);
  add_form(forms, "cmp", "rv", Opcode::compare, Operator::subtract);
  add_form(forms, "tst", "rv", Opcode::compare, Operator::bit_and);
  for (const char* name : {"adds", "subs", "ands", "cmp", "cmn", "tst"}) forms.at(name).instruction.sets_flags = true;
  add_form(forms, "b", "l", Opcode::branch);
  for (const FlagName& flag : flag_names)
    add_form(forms, fmt::format("b.{}", flag.name), "l", Opcode::branch, none, Order::relaxed, flag.flag);
  add_form(forms, "cbz", "rl", Opcode::branch_on_value, Operator::equal);
  add_form(forms, "cbnz", "rl", Opcode::branch_on_value, Operator::unequal);
  add_form(forms, "tbz", "ril", Opcode::branch_on_value, Operator::equal);
  add_form(forms, "tbnz", "ril", Opcode::branch_on_value, Operator::unequal);

  for (const char* name : {"ldr", "ldur"}) add_form(forms, name, "rM", Opcode::load);
  add_form(forms, "ldar", "rm", Opcode::load, none, Order::acquire);
  add_form(forms, "ldapr", "rm", Opcode::load, none, Order::acquire);
  forms.at("ldapr").instruction.tags = Tags::named("Q");
  for (const char* name : {"str", "stur"}) add_form(forms, name, "rM", Opcode::store);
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
  // GCC leaves the dot out of b.ne.
  if (const auto found = forms.find("b." + name.substr(1)); name[0] == 'b' && found != forms.end())
    return found->second;
  if (name == "ldp" || name == "stp" || name == "casp" || name == "ldxp" || name == "stxp")
    in.refuse(word, fmt::format("pairs of registers ('{}', mixed sizes)", word.text));
  if ((name.ends_with('b') || name.ends_with('h')) && forms.contains(name.substr(0, name.size() - 1)))
    in.refuse(word, fmt::format("8- and 16-bit accesses ('{}', mixed sizes)", word.text));
  in.refuse(word, fmt::format("the AArch64 instruction '{}'", word.text));
}

Operand parse_register(Draft& draft, int thread) {
  Scanner& in = draft.in;
  // A symbolic register is %name, with a W or an X before it for its size.
  const bool is_narrow = in.peek_second().text == "%" && in.accept_any_case("w");
  if (in.peek_second().text == "%") in.accept_any_case("x");
  if (lower_case(in.peek().text) == "sp") in.refuse(in.peek(), "the stack");
  if (!in.at("%") && !aarch64_register(in.peek().text)) in.fail_expected("a register such as W0 or X1");
  const Token word = take_register_name(in);
  const RegisterName name = aarch64_register(word.text).value_or(RegisterName{});
  return {.kind = Operand::Kind::reg,
          .reg = name.name.empty() ? zero_register : register_index(draft, thread, word),
          .bits = is_narrow ? 32 : name.bits};
}

bool at_number(Scanner& in) { return in.accept("#") || in.at("-") || in.peek().kind == Token::Kind::number; }

// What may follow an operand: LSL #2, SXTW, SXTW #2.
void parse_adjustment(Scanner& in, Operand& operand) {
  if (!in.accept(",")) return;
  const Token word = in.take();
  const std::string name = lower_case(word.text);
  if (name == "sxtw" || name == "uxtw") {
    operand.extend = name == "sxtw" ? Extend::sxtw : Extend::uxtw;
  } else if (name == "lsr" || name == "asr") {
    operand.shift = name == "lsr" ? Operand::Shift::right : Operand::Shift::arithmetic_right;
  } else if (name != "lsl") {
    in.refuse(word, fmt::format("'{}' on an operand; there are LSL, LSR, ASR, SXTW and UXTW", word.text));
  }
  if (!at_number(in) && operand.extend != Extend::none) return;
  const Value amount = in.expect_number();
  if (amount < 0 || amount >= operand.bits * (operand.extend == Extend::none ? 1 : 2))
    in.fail(word, "this shift is wider than its register");
  operand.shift_by = static_cast<int>(amount);
}

Operand parse_number(Scanner& in) {
  at_number(in);
  return {.kind = Operand::Kind::immediate, .value = in.expect_number()};
}

Operand parse_source(Draft& draft, int thread, bool number_only = false) {
  Operand operand = number_only || at_number(draft.in) ? parse_number(draft.in) : parse_register(draft, thread);
  parse_adjustment(draft.in, operand);
  return operand;
}

Operand parse_memory(Draft& draft, int thread, bool offset_allowed) {
  Scanner& in = draft.in;
  in.expect("[");
  const Token start = in.peek();
  const Operand base = parse_register(draft, thread);
  if (base.bits != 64 || !base.is_register()) in.fail(start, "an address needs a 64-bit register, such as X1");
  Operand memory;
  if (in.accept(",")) {
    const Token at = in.peek();
    memory = parse_source(draft, thread);
    const bool is_register = memory.kind == Operand::Kind::reg;
    if (!offset_allowed && (is_register || memory.value != 0)) in.fail(at, "this instruction takes no offset");
    if (is_register && (memory.bits == 32) != (memory.extend != Extend::none))
      in.fail(at, "expected Xn, or Wn with SXTW or UXTW");
    if (is_register) memory.offset_reg = memory.reg;
  }
  memory.kind = Operand::Kind::memory;
  memory.reg = base.reg;
  memory.bits = 64;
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
    case 'v': return parse_source(draft, thread);
    case 'i': return is_branch(instruction) ? parse_number(draft.in) : parse_source(draft, thread, true);
    case 'm':
    case 'M': return parse_memory(draft, thread, letter == 'M');
    case 'l': return parse_branch_target(draft, thread);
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
  if (spelling.starts_with('%')) return RegisterName{std::string(spelling)};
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
  if (in.accept_any_case("ret"))
    return {.opcode = Opcode::branch, .mnemonic = "b", .operands = {end_label(draft.test.threads[thread])}};
  const Form& form = parse_mnemonic(in);
  Instruction instruction = form.instruction;
  bool sized = false;
  for (const char letter : form.operands) {
    if (!instruction.operands.empty()) in.expect(",");
    const Token start = in.peek();
    const Operand operand = parse_operand(draft, thread, letter, instruction);
    if (operand.kind == Operand::Kind::reg) {
      if (letter == 'r' && !std::exchange(sized, true)) instruction.bits = operand.bits;
      const bool is_narrow = letter == 's' || letter == 'w' || operand.extend != Extend::none;
      const int bits = letter == 'x' ? 64 : instruction.bits;
      if (operand.bits != (is_narrow ? 32 : bits))
        in.fail(start, "this register differs in size from what the instruction needs");
    }
    if (letter == 'i' && (operand.value < 0 || operand.value >= (is_branch(instruction) ? instruction.bits : 1 << 16)))
      in.fail(start, "this number is out of range");
    instruction.operands.push_back(operand);
  }
  if (instruction.opcode == Opcode::fence && form.operands.empty()) in.accept_any_case("sy");
  if (instruction.opcode == Opcode::update || instruction.opcode == Opcode::compare_swap) tag_atomic(instruction);
  return instruction;
}

}  // namespace fenceline::language::aarch64
