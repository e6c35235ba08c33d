// What a search of a test's executions is asked, and what it finds.
#pragma once

#include <atomic>
#include <limits>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>

#include "checker/search/axioms.hpp"

namespace fenceline::checker {

enum class Goal : std::uint8_t {
  all_states,
  all_states_and_witnesses,
  witnesses,        // the same, but a long search may end early once it has the forbidden outcome
  first_forbidden,  // stop at the forbidden outcome
  first_failure,    // stop at the forbidden outcome, a data race or a deadlock
};

inline bool wants_witnesses(Goal goal) { return goal == Goal::all_states_and_witnesses || goal == Goal::witnesses; }

// The bound on loops with which a search begins.
constexpr int first_bound = 2;

// Each of these leaves the answer as it is. Tests switch them off to hold the search to that.
struct Shortcuts {
  bool idle_rounds = true;        // idle_rounds.hpp
  bool twins = true;              // threads that are alike start in one order
  bool early_writes = true;       // a read guesses only where a later write could overtake it
  bool seq_cst_is_sc = true;      // a test with only seq_cst accesses is searched by interleavings
  bool private_moves = true;      // a machine's move that no other thread can notice is made at once
  bool stubborn_sets = true;      // stubborn_sets.hpp
  bool spurious_failures = true;  // a weak compare-exchange fails for no reason only where that adds something
  bool repeated_races = true;     // an access that races only as an earlier one did is not judged again
  bool repeated_stores = true;    // a store that repeats its thread's last one adds nothing
  bool known_states = true;       // an execution that ends in a known state is not judged
};

// How long a person is made to wait for one search.
constexpr double usual_search_seconds = 10;

struct SearchLimits {
  std::uint64_t states = 5'000'000;
  // With no limit on time, the answer is the same on every machine.
  double seconds = std::numeric_limits<double>::infinity();
  const std::atomic<bool>* interrupted = nullptr;
  int most_retries = 1024;  // the highest bound on a loop
  bool deepens = true;      // otherwise there is one search, at that bound
  double patience = 1;      // the share of the limits that may go into searches that have met their bound

  Shortcuts shortcuts;

  bool is_interrupted() const { return interrupted && *interrupted; }
};

// A write on its way from one thread to a view of memory.
struct PendingWrite {
  ThreadId writer;
  int view = 0;
  CellId cell;
  Value value = 0;
  bool after_barrier = false;
  bool streams = false;
};

// One step of an abstract machine, and how things stand after it.
struct TraceStep {
  enum class Kind : std::uint8_t { read, forwarded_read, buffered_write, write, update, fence, delivery, end_of_round };

  Kind kind = Kind::read;
  ThreadId thread;
  int line = 0;
  CellId cell = no_cell;
  int view = 0;
  Value read = 0;
  Value written = 0;
  EventId event = no_event;   // in the witness: its last, or for a delivery the write
  std::vector<Value> memory;  // view after view
  std::vector<PendingWrite> pending;
};

// A machine without store buffers can stand in for any model, so a trace may come with axioms too.
struct Witness {
  Execution execution;
  State state;                    // empty unless the threads finished
  std::vector<TraceStep> trace;   // from a machine
  std::vector<int> effect_time;   // the step at which each event took effect, if there are steps
  std::vector<int> waiting_line;  // in a deadlock: where each thread waits, or 0
  std::optional<Race> race;
};

// More than a run has time to aim at.
constexpr std::size_t most_examples = 512;

struct Exploration {
  std::set<State> states;
  std::map<State, Execution> examples;  // a way to each of the first states, if all states and witnesses are sought
  bool reaches_forbidden = false;
  bool racy = false;
  bool deadlock = false;
  Fault fault;
  bool exhausted = false;  // the search ran to its end, within its bound
  bool met_bound = false;
  int retries = 0;    // the bound of the last search
  std::string bound;  // if it was met: "8 retries"
  std::string limit;  // the limit that ended the search early
  std::optional<Witness> forbidden_witness, race_witness, deadlock_witness, fault_witness;
  std::shared_ptr<const FlatTest> ops;  // what the witnesses' events point into
  std::uint64_t states_visited = 0;
  std::uint64_t executions = 0;  // whole graphs that the axioms were asked about, and allowed

  bool wants_example(Goal goal, const State& state) const {
    return goal == Goal::all_states_and_witnesses && examples.size() < most_examples && !examples.contains(state);
  }
  bool undefined() const { return racy || fault; }
  // True if it is the first of its rank.
  bool note(Fault found) {
    if (found.kind <= fault.kind) return false;
    fault = std::move(found);
    return true;
  }
  bool fails() const { return reaches_forbidden || deadlock || undefined(); }
  // Whether what was not found cannot happen.
  bool is_proof() const { return exhausted && !met_bound; }
  // Empty when the question is open.
  std::optional<bool> allowed() const {
    if (!reaches_forbidden && !is_proof()) return std::nullopt;
    return reaches_forbidden;
  }
  bool meets(Goal goal) const {
    return goal == Goal::first_failure ? fails() : goal == Goal::first_forbidden && reaches_forbidden;
  }
};

}  // namespace fenceline::checker
