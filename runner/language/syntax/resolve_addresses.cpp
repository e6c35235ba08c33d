// Follows addresses through the registers and the memory of assembly threads.
#include <fmt/format.h>

#include <bitset>

#include "base/support/lookup.hpp"
#include "language/syntax/assembly.hpp"
#include "language/syntax/limits.hpp"

namespace fenceline::language {
namespace {

// The locations that a value may point to. The last bit says that it came from memory, and so may be null.
using Targets = std::bitset<limits::cells + 1>;
constexpr std::size_t was_loaded = limits::cells;
using Contents = std::vector<Targets>;

bool has_address(Targets targets) { return targets.reset(was_loaded).any(); }

Targets targets_of(Value value) {
  Targets targets;
  if (const auto location = location_of(value); location && *location < limits::cells) targets.set(*location);
  return targets;
}

std::vector<int> listed(const Targets& targets, const Test& test) {
  std::vector<int> locations;
  for (int location = 0; location < count_of(test.locations); ++location)
    if (targets[location]) locations.push_back(location);
  return locations;
}

// As in EOR X2,X1,X1, which keeps a dependency and nothing else.
bool cancels(const Instruction& instruction) {
  const auto& operands = instruction.operands;
  if (instruction.opcode != Opcode::arithmetic || operands.size() < 2) return false;
  const Operand& last = operands.back();
  if (instruction.op == Operator::bit_and) return last.kind == Operand::Kind::immediate && last.value >= 0;
  const Operand& other = operands[operands.size() - 2];
  return (instruction.op == Operator::bit_xor || instruction.op == Operator::subtract) && last.is_register() &&
         other.is_register() && other.reg == last.reg;
}

// What any thread may leave in a location, another may find there at any time; registers are followed along each path.
class AddressFlow {
 public:
  explicit AddressFlow(Draft& draft) : draft_(draft), test_(draft.test) {
    for (const Location& location : test_.locations) {
      Targets& held = memory_.emplace_back();
      for (const Value value : location.initial) held |= targets_of(value);
    }
  }

  void resolve() {
    for (Contents before; before != memory_;) {
      before = memory_;
      for (int thread = 0; thread < count_of(test_.threads); ++thread) follow(thread);
    }
    for (int location = 0; location < count_of(memory_); ++location)
      for (const int target : listed(memory_[location], test_)) test_.locations[target].escapes = true;
  }

 private:
  Targets reached_by(const Operand& memory, const Contents& registers) const {
    Targets targets =
        memory.reg == zero_register ? targets_of(address_of(LocationId(memory.location))) : registers[memory.reg];
    if (memory.offset_reg && *memory.offset_reg != zero_register && memory.extend == Extend::none)
      targets |= registers[*memory.offset_reg] & ~Targets().set(was_loaded);
    return targets;
  }

  static Targets given_to(const Instruction& instruction, const Contents& registers) {
    Targets given;
    const Operand* memory = memory_operand(instruction);
    for (const int reg : register_use(instruction).read)
      if (!memory || reg != memory->offset_reg) given |= registers[reg];
    for (const Operand& operand : instruction.operands)
      if (operand.kind == Operand::Kind::immediate && operand.location >= 0) given.set(operand.location);
    return cancels(instruction) ? Targets() : given;
  }

  void step(Instruction& instruction, Contents& registers) {
    const Targets given = given_to(instruction, registers);
    Operand* memory = find_first(instruction.operands, [](const Operand& operand) { return operand.is_memory(); });
    Targets found;
    if (memory) {
      const Targets reached = reached_by(*memory, registers);
      memory->targets = listed(reached, test_);
      memory->may_be_null = reached[was_loaded];
      for (const int location : memory->targets) found |= memory_[location];
    }
    if (has_address(given | found) && test_.dialect->grammar->has_narrow_addresses) {
      instruction.bits = 64;
      for (Operand& operand : instruction.operands) operand.bits = 64;
    }
    if (writes_memory(instruction)) {
      if (has_address(given) && instruction.bits < 64)
        draft_.in.refuse(draft_.in.token_at_line(instruction.line), "mixed sizes: this stores half of an address");
      for (const int location : memory->targets) memory_[location] |= given;
    }
    Targets result = reads_memory(instruction) ? found.set(was_loaded) : given;
    const bool keeps_operand = instruction.opcode == Opcode::arithmetic || instruction.opcode == Opcode::select;
    if (keeps_operand) result |= given;
    if (instruction.bits < 64 || instruction.opcode == Opcode::store_exclusive)
      result &= Targets().set(was_loaded, test_.dialect->grammar->has_narrow_addresses);
    for (const int reg : register_use(instruction).written) registers[reg] = result;
  }

  void follow(int index) {
    Thread& thread = test_.threads[index];
    std::vector<std::optional<Contents>> before(thread.code.size() + 1);
    std::vector<int> waiting;
    const auto reach = [&](int at, Contents contents) {
      for (std::size_t reg = 0; before[at] && reg < contents.size(); ++reg) contents[reg] |= (*before[at])[reg];
      if (before[at] != contents && at < count_of(thread.code)) waiting.push_back(at);
      before[at] = std::move(contents);
    };
    Contents contents;
    for (const Register& reg : thread.registers) contents.push_back(targets_of(reg.initial));
    reach(0, contents);
    while (!waiting.empty()) {
      const int at = waiting.back();
      waiting.pop_back();
      Instruction& instruction = thread.code[at];
      contents = before[at].value_or(Contents{});
      step(instruction, contents);
      if (is_branch(instruction)) reach(branch_target(thread.code, instruction), contents);
      // Code after an unconditional branch is followed too, so that all of it gets checked and can be assembled.
      const bool skips = instruction.opcode == Opcode::branch && instruction.flag == Flag::always;
      if (!skips || !before[at + 1]) reach(at + 1, contents);
    }
    const Contents last = before.back().value_or(Contents{});
    for (int reg = 0; reg < count_of(last); ++reg)
      if (has_address(last[reg])) draft_.final_addresses[{index, reg}] = listed(last[reg], test_);
  }

  Draft& draft_;
  Test& test_;
  Contents memory_;
};

class WidthSettler {
 public:
  explicit WidthSettler(Draft& draft) : draft_(draft), widths_(draft.test.locations.size()) {}

  // An access with one target says how wide that is. One with several drops those that it cannot be meant for.
  void settle(bool with_several) {
    for (int thread = 0; thread < count_of(draft_.test.threads); ++thread)
      for (Instruction& instruction : draft_.test.threads[thread].code)
        for (Operand& operand : instruction.operands)
          if (operand.is_memory() && (operand.targets.size() > 1) == with_several) settle(thread, instruction, operand);
  }

 private:
  void settle(int thread, const Instruction& instruction, Operand& memory) {
    const Test& test = draft_.test;
    if (memory.targets.empty() && !memory.may_be_null)
      draft_.in.fail(draft_.in.token_at_line(instruction.line),
                     fmt::format("in {}, {} of P{} is a wild address: give it a location in the initial state",
                                 test.name, test.threads[thread].registers[memory.reg].name, thread));
    if (memory.targets.size() == 1 && clashes(memory.targets[0], instruction.bits))
      draft_.in.refuse(draft_.in.token_at_line(instruction.line),
                       fmt::format("mixed sizes: '{}' is used as {} bits here and otherwise elsewhere",
                                   test.locations[memory.targets[0]].name, instruction.bits));
    std::erase_if(memory.targets, [&](int location) { return clashes(location, instruction.bits); });
    for (const int location : memory.targets) {
      widths_[location] = instruction.bits;
      if (!draft_.typed.contains({-1, location})) draft_.test.locations[location].type.bits = instruction.bits;
    }
  }

  // The low half of a wider location may be used alone, as long as the high half is zero.
  bool clashes(int index, int bits) const {
    const Location& location = draft_.test.locations[index];
    const Value initial = location.initial[0];
    return (widths_[index] != 0 && widths_[index] != bits) ||
           (draft_.typed.contains({-1, index}) && location.type.bits < bits) ||
           (location.type.bits > bits && (location.is_array || initial != wrap(initial, {bits, false})));
  }

  Draft& draft_;
  std::vector<int> widths_;
};

// An undeclared register is an int, as in herd7, unless it gets more than an int can hold.
void settle_register_types(Draft& draft, int index) {
  Thread& thread = draft.test.threads[index];
  for (int reg = 0; reg < count_of(thread.registers); ++reg) {
    if (draft.typed.contains({index, reg})) continue;
    const auto widens = [&](const Instruction& i) { return i.bits == 64 && has(register_use(i).written, reg); };
    const Value initial = location_of(thread.registers[reg].initial) ? 0 : thread.registers[reg].initial;
    if (std::ranges::any_of(thread.code, widens) ||
        (initial != wrap(initial, int_type) && initial != wrap(initial, {32, false})))
      thread.registers[reg].type = long_type;
  }
}

}  // namespace

void resolve_addresses(Draft& draft) {
  AddressFlow(draft).resolve();
  WidthSettler widths(draft);
  widths.settle(false);
  widths.settle(true);
  for (int index = 0; index < count_of(draft.test.threads); ++index) settle_register_types(draft, index);
}

}  // namespace fenceline::language
