// The binary format of WebAssembly, with its threads proposal: as much of it as a kernel needs.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

namespace fenceline::language::wasm {

enum Opcode : std::uint8_t {
  unreachable = 0x00,
  block = 0x02,
  loop = 0x03,
  if_then = 0x04,
  end = 0x0B,
  br = 0x0C,
  br_if = 0x0D,
  call = 0x10,
  select = 0x1B,
  local_get = 0x20,
  local_set = 0x21,
  local_tee = 0x22,
  i64_load = 0x29,
  i64_load8_u = 0x31,
  i64_load16_u = 0x33,
  i64_load32_u = 0x35,
  i64_store = 0x37,
  i64_store8 = 0x3C,
  i64_store16 = 0x3D,
  i64_store32 = 0x3E,
  i32_const = 0x41,
  i64_const = 0x42,
  i32_eqz = 0x45,
  i32_ne = 0x47,
  i64_eqz = 0x50,
  i64_eq = 0x51,
  i64_ne = 0x52,
  i64_lt_s = 0x53,
  i64_lt_u = 0x54,
  i64_gt_s = 0x55,
  i64_gt_u = 0x56,
  i64_le_s = 0x57,
  i64_le_u = 0x58,
  i64_ge_s = 0x59,
  i64_ge_u = 0x5A,
  i32_add = 0x6A,
  i32_sub = 0x6B,
  i32_mul = 0x6C,
  i32_and = 0x71,
  i32_shr_u = 0x76,
  i64_add = 0x7C,
  i64_sub = 0x7D,
  i64_mul = 0x7E,
  i64_div_s = 0x7F,
  i64_div_u = 0x80,
  i64_rem_s = 0x81,
  i64_rem_u = 0x82,
  i64_and = 0x83,
  i64_or = 0x84,
  i64_xor = 0x85,
  i64_shl = 0x86,
  i64_shr_s = 0x87,
  i64_shr_u = 0x88,
  i64_rotr = 0x8A,
  f32_div = 0x95,
  i32_wrap_i64 = 0xA7,
  i64_extend_i32_u = 0xAD,
  i32_reinterpret_f32 = 0xBC,
  i64_extend8_s = 0xC2,
  i64_extend16_s = 0xC3,
  i64_extend32_s = 0xC4,
};

// The first of seven opcodes, which differ in their widths.
enum class Atomic : std::uint8_t {
  load = 0x10,
  store = 0x17,
  add = 0x1E,
  subtract = 0x25,
  bit_and = 0x2C,
  bit_or = 0x33,
  bit_xor = 0x3A,
  exchange = 0x41,
  compare_exchange = 0x48,
};

enum class Type : std::uint8_t { i32 = 0x7F, i64 = 0x7E, f32 = 0x7D };

// The instructions of one function. Every access takes and gives an i64, whatever its width in bytes.
class Code {
 public:
  Code& op(Opcode opcode);
  Code& op(Opcode opcode, int index);
  Code& open(Opcode structure);
  Code& get(int local) { return op(local_get, local); }
  Code& set(int local) { return op(local_set, local); }
  Code& i32(std::int32_t value);
  Code& i64(std::int64_t value);
  Code& load(int bytes);
  Code& store(int bytes, int offset = 0);
  Code& atomic(Atomic kind, int bytes);
  Code& fence();
  const std::string& bytes() const { return bytes_; }

 private:
  Code& alignment_and_offset(int bytes, int offset);

  std::string bytes_;
};

struct Function {
  std::string name;
  std::vector<Type> parameters;
  std::vector<Type> results;
  std::vector<Type> locals;
  Code code;
};

// It imports `env.memory`, shared and of this many pages, and each function that has no code, also from `env`. Those
// must come first. It exports the rest.
std::string write_module(const std::vector<Function>& functions, int pages);

}  // namespace fenceline::language::wasm
