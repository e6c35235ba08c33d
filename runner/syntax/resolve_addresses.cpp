// Follows addresses through the registers of assembly threads.
#include <fmt/format.h>

#include "support/lookup.hpp"
#include "syntax/assembly.hpp"

namespace fenceline {
namespace {

// What each register holds: the index of a location, or one of these.
constexpr int number = -1;
constexpr int depends_on_path = -2;
using Contents = std::vector<int>;

// The register whose address a move or an addition hands on to its destination.
std::optional<int> address_source(const Instruction& instruction, const Contents& contents) {
  const bool adds = instruction.opcode == Opcode::arithmetic && instruction.op == Operator::add;
  if ((instruction.opcode != Opcode::move && !adds) || instruction.bits != 64 || !instruction.operands[0].is_register())
    return std::nullopt;
  std::vector<int> addresses = register_use(instruction).read;
  std::erase_if(addresses, [&](int reg) { return contents[reg] == number; });
  const bool narrowed = std::ranges::any_of(instruction.operands, [&](const Operand& o) {
    return o.is_register() && o.bits != 64 && contents[o.reg] != number;
  });
  if (addresses.size() != 1 || narrowed) return std::nullopt;
  return addresses[0];
}

// The contents before each instruction and at the end; empty where no path leads.
std::vector<std::optional<Contents>> follow(const Thread& thread) {
  std::vector<std::optional<Contents>> before(thread.code.size() + 1);
  std::vector<int> waiting;
  const auto reach = [&](int at, const Contents& contents) {
    Contents merged = before[at].value_or(contents);
    for (std::size_t reg = 0; reg < merged.size(); ++reg)
      if (merged[reg] != contents[reg]) merged[reg] = depends_on_path;
    if (before[at] != merged && at < count_of(thread.code)) waiting.push_back(at);
    before[at] = std::move(merged);
  };
  Contents contents;
  for (const Register& reg : thread.registers) contents.push_back(reg.address_of);
  reach(0, contents);
  while (!waiting.empty()) {
    const int at = waiting.back();
    waiting.pop_back();
    const Instruction& instruction = thread.code[at];
    contents = before[at].value_or(Contents{});
    const auto source = address_source(instruction, contents);
    const int result = source ? contents[*source] : number;
    for (const int reg : register_use(instruction).written) contents[reg] = result;
    if (is_branch(instruction)) reach(branch_target(thread.code, instruction), contents);
    // Code after an unconditional branch is followed too, so that all of it gets checked and can be assembled.
    const bool skips = instruction.opcode == Opcode::branch && instruction.flag == Flag::always;
    if (!skips || !before[at + 1]) reach(at + 1, contents);
  }
  return before;
}

void resolve(Draft& draft, int index, Instruction& instruction, const Contents& contents) {
  const Thread& thread = draft.program.threads[index];
  const auto fail = [&](int reg, std::string_view problem) {
    draft.in.fail(draft.in.token_at_line(instruction.line),
                  fmt::format("in {}, {} of P{} {}", draft.program.name, thread.registers[reg].name, index, problem));
  };
  for (const int reg : register_use(instruction).read)
    if (contents[reg] != number && address_source(instruction, contents) != reg)
      fail(reg, "holds an address that is used as a value; pointers as values are not supported");
  for (Operand& operand : instruction.operands) {
    if (!operand.is_memory() || operand.reg == zero_register) continue;
    operand.location = contents[operand.reg];
    if (operand.location == depends_on_path)
      fail(operand.reg, "holds different addresses on different paths, which is not supported");
    if (operand.location == number)
      fail(operand.reg,
           "is a wild address: it must get a location in the initial state, and pointers loaded from memory are not "
           "supported");
  }
}

void settle_location_types(Draft& draft) {
  std::vector<int> width(draft.program.locations.size());
  for (const Thread& thread : draft.program.threads) {
    for (const Instruction& instruction : thread.code) {
      const Operand* memory = memory_operand(instruction);
      if (!memory) continue;
      Location& location = draft.program.locations[memory->location];
      const bool declared = draft.typed.contains({-1, memory->location});
      const Value initial = location.initial[0];
      // The low half of a wider location may be used alone, as long as the high half is zero.
      const bool clashes =
          (width[memory->location] && width[memory->location] != instruction.bits) ||
          (declared && location.type.bits < instruction.bits) ||
          (location.type.bits > instruction.bits && initial != wrap(initial, {instruction.bits, false}));
      if (clashes)
        draft.in.refuse(draft.in.token_at_line(instruction.line),
                        fmt::format("mixed sizes: '{}' is used as {} bits here and otherwise elsewhere", location.name,
                                    instruction.bits));
      width[memory->location] = instruction.bits;
      if (!declared) location.type.bits = instruction.bits;
    }
  }
}

// An undeclared register is an int, as in herd7, unless it gets more than an int can hold.
void settle_register_types(Draft& draft, int index) {
  Thread& thread = draft.program.threads[index];
  for (int reg = 0; reg < count_of(thread.registers); ++reg) {
    if (draft.typed.contains({index, reg})) continue;
    const auto widens = [&](const Instruction& i) { return i.bits == 64 && has(register_use(i).written, reg); };
    const Value initial = thread.registers[reg].initial;
    if (std::ranges::any_of(thread.code, widens) ||
        (initial != wrap(initial, int_type) && initial != wrap(initial, {32, false})))
      thread.registers[reg].type = long_type;
  }
}

}  // namespace

void resolve_addresses(Draft& draft) {
  for (int index = 0; index < count_of(draft.program.threads); ++index) {
    Thread& thread = draft.program.threads[index];
    const auto before = follow(thread);
    for (std::size_t at = 0; at < thread.code.size(); ++at)
      resolve(draft, index, thread.code[at], before[at].value_or(Contents{}));
    const Contents last = before.back().value_or(Contents{});
    for (int reg = 0; reg < count_of(last); ++reg)
      if (last[reg] != number) draft.final_addresses.emplace_back(index, reg);
    settle_register_types(draft, index);
  }
  settle_location_types(draft);
}

}  // namespace fenceline
