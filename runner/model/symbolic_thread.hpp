// A thread as the graph search runs it: values with the reads that they depend on, and a watch on its loops.
#pragma once

#include <vector>

#include "model/outlook.hpp"

namespace fenceline {

// How often a loop may go round again after changing something, when it is the other threads that keep it going.
constexpr int loop_bound = 2;

struct Tainted {
  Value value = 0;
  Taint taint;
};

// How things stood when a loop's current round began.
struct Round {
  bool begun = false;
  std::uint64_t registers = 0;  // a hash of the live ones
  int changes = 0;
  int first_event = 0;
  int spurious_failures = 0;
  int retries = 0;
  bool exit_depends_on_read = false;
};

struct SymbolicThread {
  enum class Status : std::uint8_t {
    running,
    waiting,  // its next read is to read a write that does not exist yet
    finished,
    spinning,  // a round of a loop changed nothing, so further rounds would add nothing
    cut_off,   // by the loop bound, or because it failed for no reason and changed nothing
    endless,   // it computes without end
    faulted,
  };

  Status status = Status::running;
  int pc = 0;
  std::vector<Tainted> registers;
  std::vector<Round> rounds;
  Taint control;
  int changes = 0;  // writes, other than read-modify-writes that left the value as it was
  int spurious_failures = 0;
  int exclusive_read = -1;
  int first_candidate = 0;  // while waiting: only events from this one on may be read
  int spinning_since = 0;   // while spinning: the first event of its idle round
  bool hit_bound = false;

  Tainted get(Source source) const { return source.reg < 0 ? Tainted{source.constant} : registers[source.reg]; }
  void set(int reg, const Tainted& value) {
    if (reg >= 0) registers[reg] = value;
  }
};

SymbolicThread start_thread(const FlatThread& code, const Outlook& outlook);
// Moves to an op, and stops the thread if that begins a round of a loop that need not be explored.
void go_to(SymbolicThread& thread, int target, const FlatThread& code, const Outlook& outlook, int event_count);
// Runs up to the next access, fence or choice, or until the thread stops.
void run_locally(SymbolicThread& thread, const FlatThread& code, const Outlook& outlook, int event_count);

}  // namespace fenceline
