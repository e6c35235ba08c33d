// What a search of a program's executions is asked, and what it finds.
#pragma once

#include <atomic>
#include <chrono>
#include <memory>
#include <optional>
#include <set>
#include <string>

#include "model/axioms.hpp"

namespace fenceline {

enum class Goal : std::uint8_t {
  all_states,
  all_states_and_witnesses,
  witnesses,        // the same, but a long search may end early once it has the forbidden outcome
  first_forbidden,  // stop at the forbidden outcome
  first_failure,    // stop at the forbidden outcome, a data race or a deadlock
};

inline bool wants_witnesses(Goal goal) { return goal == Goal::all_states_and_witnesses || goal == Goal::witnesses; }

struct SearchLimits {
  std::uint64_t states = 5'000'000;
  double seconds = 10;
  const std::atomic<bool>* interrupted = nullptr;

  bool is_interrupted() const { return interrupted && *interrupted; }
};

// A write on its way from one thread to a view of memory.
struct PendingWrite {
  int writer = 0;
  int view = 0;
  int cell = 0;
  Value value = 0;
  bool after_barrier = false;
};

// One step of an abstract machine, and how things stand after it.
struct TraceStep {
  enum class Kind : std::uint8_t { read, forwarded_read, buffered_write, write, update, fence, delivery };

  Kind kind = Kind::read;
  int thread = 0;
  int line = 0;
  int cell = -1;
  int view = 0;
  Value read = 0;
  Value written = 0;
  std::vector<Value> memory;  // view after view
  std::vector<PendingWrite> pending;
};

struct Witness {
  Execution execution;
  State state;                    // empty unless the threads finished
  std::vector<TraceStep> trace;   // from a machine
  std::vector<int> effect_time;   // from a machine: the step at which each event took effect
  std::vector<int> waiting_line;  // in a deadlock: where each thread waits, or 0
  std::optional<Race> race;
};

struct Exploration {
  std::set<State> states;
  bool reaches_forbidden = false;
  bool racy = false;
  bool deadlock = false;
  std::string fault;  // a division by zero or a wild address
  std::string bound;  // the loop bound, if it cut an execution short
  std::string limit;  // the limit that ended the search early
  std::optional<Witness> forbidden_witness, race_witness, deadlock_witness;
  std::shared_ptr<const FlatProgram> ops;  // what the witnesses' events point into
  std::uint64_t states_visited = 0;

  bool undefined() const { return racy || !fault.empty(); }
  bool fails() const { return reaches_forbidden || deadlock || undefined(); }
  // Empty when a limit leaves the question open.
  std::optional<bool> allowed() const {
    if (!reaches_forbidden && !limit.empty()) return std::nullopt;
    return reaches_forbidden;
  }
  bool meets(Goal goal) const {
    return goal == Goal::first_failure ? fails() : goal == Goal::first_forbidden && reaches_forbidden;
  }
};

// Counts a search's work against its limits.
class WorkMeter {
 public:
  explicit WorkMeter(SearchLimits limits) : limits_(limits) {}
  // Counts one state. Past a limit, it names the limit in the result and returns false.
  bool count_state(Exploration& result);

 private:
  SearchLimits limits_;

  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

}  // namespace fenceline
