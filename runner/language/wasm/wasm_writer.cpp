#include "language/wasm/wasm_writer.hpp"

#include <array>
#include <bit>

namespace fenceline::language::wasm {
namespace {

constexpr char atomic_prefix = '\xFE';
constexpr char no_result = 0x40;

std::string unsigned_leb(std::size_t value) {
  std::string bytes;
  for (; value >= 0x80; value >>= 7) bytes += static_cast<char>(value | 0x80);
  return bytes + static_cast<char>(value);
}

std::string signed_leb(std::int64_t value) {
  std::string bytes;
  for (; value < -0x40 || value >= 0x40; value >>= 7) bytes += static_cast<char>(value | 0x80);
  return bytes + static_cast<char>(value & 0x7F);
}

std::string sized(const std::string& bytes) { return unsigned_leb(bytes.size()) + bytes; }

std::string list(const std::vector<std::string>& items) {
  std::string bytes = unsigned_leb(items.size());
  for (const std::string& item : items) bytes += item;
  return bytes;
}

// Locals are declared in runs, so each takes a prefix: a run of one.
std::string type_list(const std::vector<Type>& types, const std::string& prefix = "") {
  std::string bytes = unsigned_leb(types.size());
  for (const Type type : types) bytes += prefix + static_cast<char>(type);
  return bytes;
}

int log2_of(int bytes) { return std::countr_zero(static_cast<unsigned>(bytes)); }

}  // namespace

Code& Code::op(Opcode opcode) {
  bytes_ += static_cast<char>(opcode);
  return *this;
}

Code& Code::op(Opcode opcode, int index) {
  op(opcode).bytes_ += unsigned_leb(index);
  return *this;
}

Code& Code::open(Opcode structure) { return op(structure, no_result); }

Code& Code::i32(std::int32_t value) {
  op(i32_const).bytes_ += signed_leb(value);
  return *this;
}

Code& Code::i64(std::int64_t value) {
  op(i64_const).bytes_ += signed_leb(value);
  return *this;
}

Code& Code::alignment_and_offset(int bytes, int offset) {
  bytes_ += unsigned_leb(log2_of(bytes)) + unsigned_leb(offset);
  return *this;
}

Code& Code::load(int bytes) {
  constexpr std::array opcodes{i64_load8_u, i64_load16_u, i64_load32_u, i64_load};
  return op(opcodes.at(log2_of(bytes))).alignment_and_offset(bytes, 0);
}

Code& Code::store(int bytes, int offset) {
  constexpr std::array opcodes{i64_store8, i64_store16, i64_store32, i64_store};
  return op(opcodes.at(log2_of(bytes))).alignment_and_offset(bytes, offset);
}

Code& Code::atomic(Atomic kind, int bytes) {
  constexpr std::array place_among_seven{4, 5, 6, 1};
  bytes_ += {atomic_prefix, static_cast<char>(static_cast<int>(kind) + place_among_seven.at(log2_of(bytes)))};
  return alignment_and_offset(bytes, 0);
}

Code& Code::fence() {
  bytes_ += {atomic_prefix, 0x03, 0x00};
  return *this;
}

std::string write_module(const std::vector<Function>& functions, int pages) {
  enum Section : char {
    type_section = 1,
    import_section = 2,
    function_section = 3,
    export_section = 7,
    code_section = 10
  };
  constexpr char function_type = 0x60;
  constexpr char a_function = 0;
  constexpr char a_memory = 2;
  constexpr char shared_with_maximum = 3;

  std::vector<std::string> types, imports, type_indexes, exports, bodies;
  for (std::size_t i = 0; i < functions.size(); ++i) {
    const Function& function = functions[i];
    types.push_back(function_type + type_list(function.parameters) + type_list(function.results));
    if (function.code.bytes().empty()) {
      imports.push_back(sized("env") + sized(function.name) + a_function + unsigned_leb(i));
      continue;
    }
    type_indexes.push_back(unsigned_leb(i));
    exports.push_back(sized(function.name) + a_function + unsigned_leb(i));
    bodies.push_back(
        sized(type_list(function.locals, unsigned_leb(1)) + function.code.bytes() + static_cast<char>(end)));
  }
  imports.push_back(sized("env") + sized("memory") + a_memory + shared_with_maximum + unsigned_leb(pages) +
                    unsigned_leb(pages));
  const auto section = [](Section id, const std::vector<std::string>& items) {
    return static_cast<char>(id) + sized(list(items));
  };
  return std::string{0, 'a', 's', 'm', 1, 0, 0, 0} + section(type_section, types) + section(import_section, imports) +
         section(function_section, type_indexes) + section(export_section, exports) + section(code_section, bodies);
}

}  // namespace fenceline::language::wasm
