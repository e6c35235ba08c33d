// A test while it is being read, and the parts of the parser that work on it.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <utility>

#include "base/support/text.hpp"
#include "language/ir/test.hpp"
#include "language/syntax/grammar.hpp"
#include "language/syntax/repair_site.hpp"
#include "language/syntax/scanner.hpp"

namespace fenceline::language {

struct Draft {
  Scanner in;
  Test test;
  Strings warnings;
  // (thread, index) of the registers, and (-1, index) of the locations, whose type the file gives.
  std::set<std::pair<int, int>> typed;
  // For (thread, index) of an assembly register: the locations that it may end up pointing to.
  std::map<std::pair<int, int>, std::vector<int>> final_addresses;
  std::map<int, std::uint64_t> atomic_levels;  // of the locations that are declared; see DeclaredType
  // (thread, name) for a name that stands for several things in a C thread.
  std::set<std::pair<int, std::string>> ambiguous_names;
  // (thread, location) of the parameters that point to one of C's atomic types.
  std::set<std::pair<int, int>> atomic_parameters;
  // Such as %x0. They belong to every thread that names them.
  std::vector<Register> symbolic_registers;
  IntType default_type = int_type;  // of a name that is met for the first time

  std::string_view source;  // before any preprocessing
  const SourceMap* map = nullptr;
  std::vector<RepairSite>* sites = nullptr;  // to fill in, if they are wanted
};

constexpr std::string_view whole_program_advice =
    "this is a whole program, not a litmus test: name the file .cpp or .c, and use `fenceline check PROGRAM.cpp`";

// These find a name, or add it.
int location_index(Draft& draft, const Token& name);
// In assembly, the name may be any spelling of the register.
int register_index(Draft& draft, int thread, const Token& name);
// A word, with the % of a symbolic register if it has one.
Token take_register_name(Scanner& in);

// The number in "0" or "P0".
std::optional<int> thread_number(const Token& token);
// Fails if the initial state named a thread beyond these.
void require_thread_count(const Draft& draft, int count);
// The waiting comments as lines of text.
std::string take_comment_text(Scanner& in);

struct DeclaredType {
  IntType type;  // without the stars that follow it
  bool is_volatile = false;
  std::uint64_t atomic_levels = 0;  // bit n: what lies behind n of its stars is atomic
  bool is_const = false;
  bool is_auto = false;
  bool is_static = false;
  bool names_std_atomic = false;  // even behind stars
};

bool at_type(const Scanner& in);
// Empty if no type stands here.
std::optional<DeclaredType> parse_type(Scanner& in);

// The stars of a declarator, with their qualifiers.
DeclaredType parse_stars(Scanner& in, DeclaredType declared);

// A number, or an address: x, &x, &a[1] or x+1.
Value parse_value(Draft& draft);
// Adds it if it is new, and gives its index.
int declare_location(Draft& draft, const Token& name, const DeclaredType& declared);
void make_array(Draft& draft, const Token& name, int location, Value size);
void parse_initial_state(Draft& draft);
// `locations`, `filter` and the condition.
void parse_final_part(Draft& draft);
bool at_final_part(const Scanner& in);

}  // namespace fenceline::language
