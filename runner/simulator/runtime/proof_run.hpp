// Steers one run of a proof: along a path of decisions, and then onward, adding to the path.
//
// Each thread runs up to its next operation and announces it. One operation is picked. A read may take any store that
// RC11 allows, or decline them all and wait for a new one; a store may go anywhere in its location's order; a turn at a
// mutex may be taken now or after another's. Declining is final, so no graph is built twice.
//
// Waiting is mostly a dead end, so that branch opens only when some run shows a store that could be the one waited for:
// by another thread, to that location, and not caused by the read. That loses nothing. Suppose that the read takes a
// later store in some execution, and take the first new store to the location there. Its causes, with the read taking
// the newest old store, are an execution too, since the newest is always allowed. By induction the read's first branch
// has a run that holds them all, and in it the store is announced. If rounds.hpp has ruled that branch out, waiting is
// open from the start. ProofRules::keeps_rounds opens it always.
//
// When nobody can go on, the run winds down: threads forget what they declined, and read the newest stores. If one of
// them then changes anything, the run was a dead end. If they only go round, they wait for ever.
#pragma once

#include <deque>

#include "simulator/runtime/decisions.hpp"
#include "simulator/runtime/rounds.hpp"
#include "simulator/runtime/thread.hpp"

namespace fenceline::simulator {

using Threads = std::deque<Thread, OwnAllocator<Thread>>;

struct Operation {
  enum class Kind : std::uint8_t { access, fence, turn, choice, exit, discard };

  Kind kind = Kind::access;
  AtomicAccess access;  // or only a fence's order
  Turn turn;
  const SyncObject* object = nullptr;
  int alternatives = 0;
  std::uint64_t context = 0;
  std::uint64_t state = 0;  // a hash of what the thread has besides its stack
};

struct ProofRules {
  bool is_rc11 = false;
  bool keeps_rounds = false;
  bool is_whole_program = false;
  bool only_follows = false;  // it winds down where the path ends
};

class ProofRun {
 public:
  enum class Stage : std::uint8_t { searching, winding_down, checking_again, stuck, exiting, dead_end, astray };

  ProofRun(Path& path, Lessons& lessons, const ProofRules& rules);

  Stage stage() const { return stage_; }
  ExactMemory& memory() { return memory_; }
  // Earlier runs have not been here.
  bool is_news() const { return depth_ >= known_depth_; }
  std::size_t length() const { return steps_.size(); }

  void start(Thread& thread);
  // False for an atomic that overlaps one of another size.
  bool announce(Thread& thread, const Operation& operation);
  // Null if the run is over. If the thread had announced an operation, it makes that next, unless the stage is `stuck`.
  Thread* next(Threads& threads);
  bool is_spinning(const Thread& thread) const { return actors_[thread.slot].is_parked; }
  AtomicResult access(Thread& thread, const AtomicAccess& access);
  // The alternative that a choice has come to.
  int alternative() const { return way_.position; }

  void note_change(const Thread& thread);
  void note_unseen_writes() { ++stack_writes_; }
  void note_allocation(const Thread& thread, Span block);
  // `owner` is the slot whose stack has the address, if one does.
  void note_plain_access(const Thread& thread, Span bytes, bool writes, std::size_t owner);
  void note_use_of_stack(const Thread& user, Span bytes, std::size_t owner);

  // The same in every run that builds this graph.
  std::uint64_t fingerprint() const;
  // Builds this graph again, in the order that tells it best.
  Path retold() const;

 private:
  struct Actor {
    Rounds rounds;
    std::optional<Operation> next;
    int location = no_index;
    int declined = 0;        // stores, or turns, below this number
    bool is_parked = false;  // it has nothing new to do
    int needless_steps = 0;
    std::size_t seen_at = 0;
    List<Span> unpublished;  // blocks of which no other thread can have heard
  };
  // What a mutex or the like is ready for.
  struct Readiness {
    bool has_no_holder = false;
    bool has_no_owner = false;
    bool has_permit = false;

    bool meets(Turn::Need need) const;
  };
  // A decision of this run that went on, and could have waited.
  struct Taken {
    std::size_t depth = 0;
    Moment moment;
    int existing = 0;  // stores, or turns, at the time
    Readiness readiness;
  };
  struct Place {
    List<Taken> taken;
    // Of a mutex or the like.
    int turns = 1;
    int alone_since = 0;
    std::uint32_t last_slot = UINT32_MAX;
    View causes;
  };
  struct Step {
    std::uint32_t slot = 0;
    std::uint64_t context = 0;
    Meeting way;
    int node = no_index;
  };
  struct Writer {
    std::uint64_t context = 0;
    bool is_relaxed = false;
  };

  // What can be done: proof_run.cpp.
  Thread* follow_path(Threads& threads);
  Thread* extend_path(Threads& threads);
  Thread* wind_down(Threads& threads);
  Thread* next_after_winding_down(Threads& threads);
  List<Meeting> allowed_ways(const Thread& thread);
  std::optional<Decision> decision_of(Thread& thread, const Threads& threads);
  Meeting newest_way(const Actor& actor) const;
  void decline(Actor& actor);
  bool grant(Thread& thread, const Threads& threads, Meeting way);
  Place& place_of(const Actor& actor);
  static Readiness readiness_of(const Operation& operation);
  bool could_come_first(const Thread& thread, const Taken& taken) const;
  void offer_waits(const Thread& thread);

  // What it comes to: proof_moves.cpp.
  void refresh(const Thread& thread);
  std::pair<Move, std::uint64_t> move_of(const Thread& thread, const Threads& threads, Meeting way);
  std::pair<Move, std::uint64_t> move_of_access(const Thread& thread, Meeting way) const;
  void learn_from_access(const Thread& thread, Meeting way);

  Path& path_;
  Lessons& lessons_;
  ProofRules rules_;
  ExactMemory memory_;
  Stage stage_ = Stage::searching;
  std::size_t depth_ = 0;
  std::size_t known_depth_;
  List<Actor> actors_;
  List<Place> locations_;
  Map<Address, Place> objects_;
  List<Writer> writers_;  // by store
  List<Step> steps_;
  Meeting way_;
  std::uint32_t last_slot_ = 0;
  std::size_t stack_writes_ = 0;  // counts the times that one thread may have written to another's stack
};

// Of the thread's stack and registers, at its announced operation.
std::uint64_t state_of(const Thread& thread, const Operation& operation);

}  // namespace fenceline::simulator
