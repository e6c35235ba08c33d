// A litmus test as data.
#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "language/ir/dialect.hpp"
#include "language/ir/instruction.hpp"
#include "language/ir/statement.hpp"

namespace fenceline::language {

struct Location {
  std::string name;
  IntType type;
  bool is_array = false;
  std::vector<Value> initial{0};  // one for each element
  bool escapes = false;           // a pointer may lead to it
  bool is_hidden = false;         // a dialect's own, which no file names
};

struct Register {
  std::string name;
  IntType type;
  Value initial = 0;
  bool is_hidden = false;
};

struct Parameter {
  int location = 0;
  bool is_volatile = false;
};

struct Thread {
  std::vector<Register> registers;
  std::vector<Parameter> parameters;  // C
  Block body;                         // C
  std::vector<Instruction> code;      // assembly
  std::vector<std::string> labels;    // assembly
  std::string comment;                // what stands above a C thread
};

// A register of a thread, or one element of a location, whose final value counts.
struct Observed {
  int thread = -1;  // -1 for memory
  int index = 0;
  int element = 0;
  bool shown = true;  // false if only the filter reads it

  bool in_memory() const { return thread < 0; }
};

// The final values of Test::observed.
using State = std::vector<Value>;

struct Proposition {
  enum class Kind : std::uint8_t { all, any, negation, equals_value, equals_observed };

  Kind kind = Kind::all;  // with no parts, true
  int observed = 0;
  Value value = 0;  // or a second index into the observed
  std::vector<Proposition> parts;
};

enum class Quantifier : std::uint8_t { exists, not_exists, forall };

struct Test {
  const Dialect* dialect = nullptr;
  std::string name;
  std::string description;  // the comments and quoted text above the initial state
  std::vector<Location> locations;
  std::vector<Thread> threads;
  std::vector<Observed> observed;  // in herd7's order: registers, then memory
  Proposition filter;
  Quantifier quantifier = Quantifier::forall;
  Proposition condition;
  // What the outcomes mean, as clauses such as "both threads read 0". From the headers Forbidden= and Outcome=.
  std::string forbidden_name;
  std::map<std::string, std::string> outcome_names;  // by the state's text
  // How a run opens, from the headers Title=, Question= and Brief=. The last stands once for each thread.
  std::string title;
  std::string question;
  Strings brief;
  std::string footnote;  // the comments after the threads
  // What a C test was read from, for `fix` to edit. Whatever changes the test resets it.
  std::shared_ptr<const std::string> file_bytes;
  // (thread, line) of the accesses that are to be lowered as loose; see Op. No file can say this.
  std::vector<std::pair<int, int>> loose_lines;
};

// Whether an address may be kept in memory, or reach the final state.
bool has_pointers(const Test& test);
// Whether an array's elements lie side by side. Otherwise each is a location of its own, in a cache line of its own.
bool packs_arrays(const Test& test);
// The locations that an access to this place of a C thread may reach.
std::vector<int> locations_of(const Test& test, const Expr& place);
// A number, or an address: "x", "&a[1]" or "x+1".
std::string value_text(const Test& test, Value value, IntType type = long_type);

CellId first_cell(const Test& test, LocationId location);
// Of something that is observed in memory.
CellId cell_of(const Test& test, const Observed& observed);
int cell_count(const Test& test);
std::string cell_name(const Test& test, CellId cell);

Strings cell_names(const Test& test);

IntType type_of(const Test& test, const Observed& observed);
std::string name_of(const Test& test, const Observed& observed);  // "0:r0" or "[x]"

bool holds(const Proposition& proposition, const State& state);
// Whether the condition singles this state out.
bool is_forbidden(const Test& test, const State& state);
std::string state_text(const Test& test, const State& state);  // "0:r0=0; 1:r0=0;"

// What the state means, if the test says so.
std::string outcome_name(const Test& test, const State& state);
// The reverse, with 0 for what is not shown. Empty unless state_text gives exactly this text.
std::optional<State> parse_state(const Test& test, std::string_view text);

bool has_loop(const Thread& thread);
// Of a C test.
bool has_fence(const Test& test);
int count_fences(const Test& test);
// The first line of the description, to the end of its last sentence.
std::string summary_of(const Test& test);

// The names that a thread's file gives to things. `sized` spells a register at a width.
OperandSpelling own_names(const Test& test, const Thread& thread,
                          std::string (*sized)(std::string_view name, int bits));

struct LocationUse {
  bool read = false;
  bool written = false;
  bool atomic = false;
};

// How a thread uses each location.
std::vector<LocationUse> location_use(const Test& test, const Thread& thread);

}  // namespace fenceline::language
