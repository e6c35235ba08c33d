// The body of an assembly thread.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/support/text.hpp"
#include "language/ir/order.hpp"
#include "language/ir/tags.hpp"
#include "language/ir/value.hpp"

namespace fenceline::language {

// Operands are listed in Intel's order for x86, and in Arm's for all others.
enum class Opcode : std::uint8_t {
  label,
  nop,
  move,             // op may change the value; on x86, either operand may be memory
  arithmetic,       // destination = left op right; on x86 the destination is also the left operand
  compare,          // arithmetic that only sets the flags
  branch,           // on the flags
  branch_on_value,  // if op holds between a register and the next operand, or 0
  select,           // CSEL and its kin; op changes the second choice
  load,
  store,
  load_exclusive,
  store_exclusive,
  exchange,      // x86 XCHG, and XADD with op add
  update,        // SWP, LDADD and their kin: source, [destination,] memory
  compare_swap,  // CAS and CMPXCHG
  fence,
};

// What a conditional instruction tests. Each odd one is the opposite of the one before it.
enum class Flag : std::uint8_t {
  zero,
  not_zero,
  negative,
  not_negative,
  less,
  not_less,
  less_equal,
  greater,
  below,
  not_below,
  below_equal,
  above,
  always,
};

enum class Extend : std::uint8_t { none, sxtw, uxtw };

constexpr int zero_register = -1;

struct Operand {
  enum class Kind : std::uint8_t { reg, immediate, memory, label, keyword };

  Kind kind = Kind::immediate;
  int reg = zero_register;  // for memory, the base; none if the location is named directly
  int bits = 64;
  Value value = 0;           // an immediate, a label's number, or what memory adds to its base
  int location = -1;         // for memory that is named directly, or an immediate address
  std::vector<int> targets;  // for memory: the locations that it may reach
  bool may_be_null = false;  // its base was loaded
  std::optional<int> offset_reg;
  Extend extend = Extend::none;  // of the register, or for memory of the offset
  enum class Shift : std::uint8_t { left, right, arithmetic_right } shift = Shift::left;
  int shift_by = 0;          // likewise, after it is extended
  std::string_view keyword;  // from a parser's own table, never from the file

  bool is_register() const { return kind == Kind::reg && reg != zero_register; }
  bool is_memory() const { return kind == Kind::memory; }
};

struct Instruction {
  Opcode opcode = Opcode::nop;
  std::string_view mnemonic;  // lower case, from a parser's own table, never from the file
  Operator op = Operator::replace;
  Order order = Order::relaxed;  // the nearest of C's
  Tags tags;
  bool sets_flags = false;
  bool locked = false;
  bool is_signed = false;     // it takes its operands for signed numbers
  bool extends_sign = false;  // of a 32-bit result, over the whole register
  Flag flag = Flag::always;
  int bits = 32;
  std::vector<Operand> operands;
  int accumulator = zero_register;  // CMPXCHG's implicit register
  int line = 0;
  int pause_point = -1;  // see pause_points.hpp
};

struct RegisterUse {
  std::vector<int> read;  // as values; not the base of an address
  std::vector<int> written;
};

RegisterUse register_use(const Instruction& instruction);
const Operand* memory_operand(const Instruction& instruction);
bool reads_memory(const Instruction& instruction);
bool writes_memory(const Instruction& instruction);
bool is_branch(const Instruction& instruction);
// Where in the code the label of a branch stands.
int branch_target(const std::vector<Instruction>& code, const Instruction& branch);

using InstructionKind = bool (*)(const Instruction&);
// For each instruction, whether control can come to it from an instruction that `starts`, with none that `ends` in
// between. A null `starts` stands for the beginning of the thread.
std::vector<bool> reached_after(const std::vector<Instruction>& code, InstructionKind starts, InstructionKind ends);
// For each instruction, whether an exclusive load may have run before it with no exclusive store since.
std::vector<bool> find_reserved(const std::vector<Instruction>& code);

// How operands are named. The printer and the code generator differ only in this.
struct OperandSpelling {
  std::function<std::string(int reg, int bits)> reg;
  std::function<std::string(int location)> location;
  std::function<std::string(int location)> address;  // as an immediate
  std::function<std::string(Value label)> label;
  std::string_view percent = "%";
};

// "MOV W0,#1", or "name:" for a label.
std::string instruction_line(const Instruction& instruction, const std::string& mnemonic, const Strings& operands);

}  // namespace fenceline::language
