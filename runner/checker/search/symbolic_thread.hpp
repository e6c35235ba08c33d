// A thread as the graph search runs it: values with the reads that they depend on, and a watch on its loops.
#pragma once

#include <memory>
#include <vector>

#include "checker/search/outlook.hpp"

namespace fenceline::checker {

struct Tainted {
  Value value = 0;
  Taint taint;
  int chosen_at = 0;  // if it was set after a branch on a read: a number that no other setting has
};

// How things stood when a round of a loop began.
struct RoundStart {
  std::uint64_t registers = 0;  // a hash of the live ones
  int changes = 0;
  EventId last_event = no_event;
  int spurious_failures = 0;
  int forks = 0;
  EventId exclusive_read = no_event;
  std::shared_ptr<const std::vector<Tainted>> tainted;  // all registers, where dependencies count
};

// A loop that comes back to an earlier start has been idle since. The anchor moves on after 1, 2, 4... rounds, so that
// a cycle of any length comes back to it in the end (Brent's method).
struct LoopWatch {
  RoundStart previous;
  RoundStart anchor;
  std::optional<EventId> repeats_after;  // if the last round changed no value: the event before it
  unsigned rounds = 0;
  int retries = 0;
  bool steered_by_read = false;  // in this round
};

// The ways that a thread went at its first 64 choices; at later ones, it is taken to go on.
struct Choices {
  std::uint64_t jumped = 0;
  int made = 0;

  void add(bool jumps) {
    if (made < word_bits) jumped |= std::uint64_t{jumps} << made++;
  }
  bool jumped_at(int choice) const { return choice < made && (jumped >> choice & 1); }
};

// The ops that depend on one jump, where a dialect lets that end.
struct ControlScope {
  int jump = 0;
  int end = 0;
  Taint outside;
};

struct SymbolicThread {
  enum class Status : std::uint8_t {
    running,
    waiting,  // its next read is to read a write that does not exist yet
    finished,
    spinning,   // a loop was idle, so further rounds would add nothing
    redundant,  // the same, but only because something failed for no reason
    cut_off,    // by the bound on retries
    blocked,    // in a grace period that never ends
    endless,    // it computes without end
    faulted,
  };

  Status status = Status::running;
  int pc = 0;
  std::vector<Tainted> registers;
  std::vector<LoopWatch> loops;
  Taint control;
  std::vector<ControlScope> scopes;
  Choices choices;
  int settings = 0;
  int changes = 0;  // writes, other than those that left things as they were
  int spurious_failures = 0;
  EventId last_event = no_event;
  int forks = 0;                    // reads and choices, after which it could have gone another way
  int forks_before_racy_event = 0;  // at the last that could take part in a data race
  bool kept_an_idle_round = false;
  EventId exclusive_read = no_event;
  EventId first_candidate;  // while waiting: only events from this one on may be read
  EventId idle_after;       // while spinning: its last event before it went idle

  bool may_go_on() const { return status <= Status::waiting; }
  Tainted get(Source source) const { return source.is_constant() ? Tainted{source.constant} : registers[source.reg]; }
  Value value(Source source) const { return source.is_constant() ? source.constant : registers[source.reg].value; }
  void set(int reg, Tainted value) {
    if (reg < 0) return;
    registers[reg] = std::move(value);
    registers[reg].chosen_at = control.picked.empty() ? 0 : ++settings;
  }
};

// All about a thread that stays the same during a search.
struct ThreadCode {
  const FlatThread& flat;
  Outlook outlook;
  const Events& events;  // of the execution that is growing
  const Axioms& axioms;
  int most_retries = 0;
  bool is_compiled = false;
  bool skips_idle_rounds = true;
  bool dependencies_count = false;
};

// At its first access, fence or choice.
SymbolicThread start_thread(const ThreadCode& code);
// Moves to an op, and stops the thread if that begins a round of a loop that need not be explored.
void go_to(SymbolicThread& thread, int target, const ThreadCode& code);
// Runs up to the next access, fence or choice, or until the thread stops.
void run_locally(SymbolicThread& thread, const ThreadCode& code);

constexpr std::uint64_t mix_hash(std::uint64_t hash, Value value) {
  hash = (hash + static_cast<std::uint64_t>(value) + 1) * 0x9e3779b97f4a7c15;
  return hash ^ hash >> 29;
}

}  // namespace fenceline::checker
