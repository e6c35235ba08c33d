// The part of reading and printing that differs by dialect.
#pragma once

#include <optional>

#include "program/program.hpp"

namespace fenceline {

struct Draft;

struct RegisterName {
  std::string name;  // the dialect's own name for the whole register; empty for the zero register
  int bits = 64;
};

struct Grammar {
  // Empty if the word names no register.
  std::optional<RegisterName> (*register_named)(std::string_view word) = nullptr;
  void (*parse_threads)(Draft&) = nullptr;
  std::string (*print_threads)(const Program&) = nullptr;
  // What a thread has on this line of its file.
  std::string (*line_text)(const Program&, const Thread&, int line) = nullptr;
  bool sorts_registers_by_number = false;  // X2 before X10
};

}  // namespace fenceline
