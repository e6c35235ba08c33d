// Why a test or a program goes wrong, or does not: events and relations, which report/ puts into words.
#pragma once

#include <array>
#include <string_view>

#include "record/explanation.hpp"
#include "record/prediction.hpp"
#include "record/step.hpp"

namespace fenceline::record {

struct NamedAccess {
  int thread = 0;
  int line = 0;
  std::string location;
  bool is_read = false;
  bool streams = false;
};

// The least that C needs to keep two accesses in order.
enum class Cure : std::uint8_t { acquire, release, acquire_and_release, seq_cst };

struct ReorderedPair {
  NamedAccess earlier;
  NamedAccess later;
  std::optional<Cure> cure;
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

// The abstract machine whose steps a witness shows.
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

struct ProgramFailure {
  Failure failure = Failure::crash;
  Cause cause = Cause::none;
  std::string claim;                // of an assertion, or the exit status
  SourcePlace place;                // with no line if it is not known
  std::optional<Object> contested;  // in a data race
};

struct Finding {
  enum class Kind : std::uint8_t {
    forbidden,
    deadlock,
    race,
    fault,
    unknown,
    ruled_out,
    starvation,
    program_failure,
    simulated_outcome,
    program_output,
  };

  Kind kind = Kind::unknown;
  Prediction prediction;  // of the model that was asked
  std::string model;      // of the witness: the same, or sc where that is enough
  std::string outcome;    // the witness's final state, the outcome that is ruled out, the fault, or what was printed

  std::string outcome_name;
  std::optional<MachineShape> machine;
  std::vector<Step> steps;
  std::vector<GraphEvent> events;
  std::vector<GraphEdge> edges;

  std::vector<ReorderedPair> reordered;
  bool is_interleaving = false;
  std::vector<NamedAccess> accesses;  // the two that race, or those at which threads wait
  std::vector<ThreadLine> repair;     // what `fix` would change

  std::string model_keeps;
  std::vector<ThreadLine> ordering_lines;  // that rule the outcome out
  bool needs_every_line = false;

  StarvationAnswer starvation;
  int victim = 0;
  std::vector<int> staying_out;  // threads that begin no more rounds

  ProgramFailure failure;
};

}  // namespace fenceline::record
