// Why a test or a program goes wrong, or does not: events and relations, which report/ puts into words.
#pragma once

#include <array>
#include <string_view>
#include <variant>

#include "record/explanation.hpp"
#include "record/prediction.hpp"
#include "record/step.hpp"

namespace fenceline::record {

struct AccessPair {
  NamedAccess earlier;
  NamedAccess later;
};

struct ThreadLine {
  int thread = 0;
  SourcePlace place;

  bool operator==(const ThreadLine&) const = default;
};

// An execution as papers draw it. A thread's events stand in program order.
struct GraphEvent {
  int thread = 0;
  Action action;
};

// The abstract machine whose steps a witness shows. That of ARM or RISC-V is just a memory.
struct MachineShape {
  int threads = 0;
  bool has_buffers = false;
  bool memory_per_thread = false;
};

enum class Failure : std::uint8_t { assertion, data_race, deadlock, crash };
constexpr std::array<std::string_view, 4> failure_names{"assertion", "data_race", "deadlock", "crash"};

// Why a simulated execution ended early.
enum class Cause : std::uint8_t {
  none,
  // With a failure.
  freed_twice,
  used_after_free,
  endless_wait,
  aborts,
  divides_by_zero,
  wild_address,
  trap,
  bad_exit,
  dead_frame,
  never_written,
  unlocks_foreign_mutex,
  uses_destroyed_mutex,
  destroys_locked_mutex,
  // With no answer.
  silent_thread,
  too_long,
  too_many_threads,
  too_much_memory,
  foreign_barrier,
  unknown_futex_operation,
  forks,
  cancels_thread,
  signals_thread,
  membarrier,
  loads_library,
  assumption_fails,
  does_not_repeat,
  unseen_synchronisation,
  own_bug,
};

// The atomic store and load through which a race's first thread reached its second.
struct Handover {
  Step store;
  Step load;
  bool lacks_release = false;
  bool lacks_acquire = false;
};

struct ProgramFailure {
  Failure failure = Failure::crash;
  Cause cause = Cause::none;
  std::string claim;                // of an assertion, or the exit status
  SourcePlace place;                // with no line if it is not known
  std::optional<Object> contested;  // in a data race
  std::vector<Step> racers;         // its two accesses
  std::optional<Handover> handover;
};

struct ForbiddenOutcome {
  std::string state;
  std::string name;
  bool is_interleaving = false;
  std::vector<AccessPair> reordered;  // within one thread
  // Where the accesses take effect in no one order: a write, and another thread's access that does not see it.
  std::vector<AccessPair> unseen;
};

struct Deadlock {
  std::vector<NamedAccess> waits;
};

struct DataRace {
  NamedAccess plain;
  NamedAccess other;
};

struct BadOperation {
  std::string text;
};

// The search met a bound or a limit.
struct OpenQuestion {};

// A line that helps to rule the forbidden outcome out.
struct OrderingLine {
  // A fixed line cannot be weakened, so nobody has tried whether it is needed.
  enum class Role : std::uint8_t { order, dependency, read_modify_write, fixed };

  ThreadLine where;
  Role role = Role::order;
};

struct RuledOut {
  std::string outcome;
  std::string name;
  std::string model_keeps;
  std::vector<OrderingLine> lines;
  bool needs_every_line = false;  // of those that are not fixed
};

struct StarvingThread {
  StarvationAnswer answer;
  int victim = 0;
  std::vector<int> staying_out;  // threads that begin no more rounds
};

struct SimulatedOutcome {
  std::string values;
};

struct PrintedOutput {
  std::string text;
};

// One change of a repair that has been checked.
struct Advice {
  enum class Kind : std::uint8_t { replace, add_after, add_before };

  Kind kind = Kind::replace;
  ThreadLine where;  // its source is the new code
};

struct Finding {
  std::variant<OpenQuestion, ForbiddenOutcome, Deadlock, DataRace, BadOperation, RuledOut, StarvingThread,
               ProgramFailure, SimulatedOutcome, PrintedOutput>
      claim;
  Prediction prediction;                // of the model that was asked
  std::string model;                    // of the witness: the same, or sc where that is enough
  std::optional<MachineShape> machine;  // if the steps stand in the order in which they take effect
  std::vector<Step> steps;
  std::vector<GraphEvent> events;
  std::vector<GraphEdge> edges;
  std::vector<Advice> advice;
};

}  // namespace fenceline::record
