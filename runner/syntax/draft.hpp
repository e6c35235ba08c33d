// A program while it is being read, and the parts of the parser that work on it.
#pragma once

#include <optional>
#include <set>
#include <utility>

#include "program/program.hpp"
#include "support/text.hpp"
#include "syntax/grammar.hpp"
#include "syntax/scanner.hpp"

namespace fenceline {

struct Draft {
  Scanner in;
  Program program;
  Strings warnings;
  // (thread, index) of the registers, and (-1, index) of the locations, whose type the file gives.
  std::set<std::pair<int, int>> typed;
  // (thread, index) of the registers that end up holding an address.
  std::vector<std::pair<int, int>> final_addresses;
};

// These find a name, or add it.
int location_index(Draft& draft, const Token& name);
// In assembly, the name may be any spelling of the register.
int register_index(Draft& draft, int thread, const Token& name);
// The number in "0" or "P0".
std::optional<int> thread_number(const Token& token);
// Fails if the initial state named a thread beyond these.
void require_thread_count(const Draft& draft, int count);
// The waiting comments as lines of text.
std::string take_comment_text(Scanner& in);

struct DeclaredType {
  IntType type;
  bool is_volatile = false;
};

bool is_type_word(std::string_view word);
// Empty if no type stands here.
std::optional<DeclaredType> parse_type(Scanner& in);

void parse_initial_state(Draft& draft);
// `locations`, `filter` and the condition.
void parse_final_part(Draft& draft);
bool at_final_part(const Scanner& in);

}  // namespace fenceline
