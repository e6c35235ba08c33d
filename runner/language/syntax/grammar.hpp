// The part of reading and printing that differs by dialect.
#pragma once

#include <optional>

#include "language/ir/test.hpp"
#include "language/syntax/source_map.hpp"

namespace fenceline::language {

struct Draft;

struct RegisterName {
  std::string name;  // the dialect's own name for the whole register; empty for the zero register
  int bits = 64;
};

struct Grammar {
  // Empty if the word names no register.
  std::optional<RegisterName> (*register_named)(std::string_view word) = nullptr;
  void (*parse_threads)(Draft&) = nullptr;
  std::string (*print_threads)(const Test&) = nullptr;
  // What a thread has on this line of its file.
  std::string (*line_text)(const Test&, const Thread&, int line) = nullptr;
  bool sorts_registers_by_number = false;  // X2 before X10
  bool has_narrow_addresses = false;       // 32 bits, which become 64 wherever an instruction may move an address
  // Among dialects with one first word, whether a file is this one's. Null: any that no other claims.
  bool (*claims)(std::string_view text) = nullptr;
  // Turns the file into the text that is read.
  Preprocessed (*preprocess)(std::string_view text, std::string_view file) = nullptr;
};

}  // namespace fenceline::language
