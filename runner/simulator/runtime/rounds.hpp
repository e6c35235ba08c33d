// Tells when a round of a loop has been for nothing, so that a proof need not go on from there.
//
// A thread's state, at an operation, is a 64-bit hash of its stack and registers, of what it has written since it last
// released, and of its footprint (below). Only moves since its last change to the world count. Two rules apply:
//
// 1. Idle. It is in a state that it has been in before, holding no lock that it took meanwhile.
// 2. Overtaken. It is in a state that it would have reached from an earlier one, had that one's reads, with no
//    stronger orders, got what the later reads got. This is a compare-exchange that fails and tries again.
//
// Why they are sound. Take the needless events out of an execution. They are reads, fences, writes of the value that
// was there, and pairs of turns at a lock with nobody in between, so whoever read from them can read from just before.
// Fewer events only lift constraints, so RC11 allows what is left, and every thread does the same in it, unless a
// plain read has become a race, which is a failure too. So a shortest failing execution has no needless round, but for
// a race with one of the round's own accesses:
//
// - If the other access does not follow from the thread's later events, the thread may as well stop after its own.
//   So a needless round is still run, and the others go on, unless its last accesses only repeat earlier ones.
// - Otherwise the other thread has heard of more than it has synchronised with. Reads of what is ever written in such
//   a state once it is public, and all writes, make up the footprint, so a round that adds to it is not needless. An
//   access counts anew after a release from a new state.
//
// A relaxed store counts as a plain write while nothing races with it. A store that repeats the thread's own last one
// changes nothing, while no other thread's comes after that. Lessons holds all these assumptions to account.
//
// ProofRules::keeps_rounds is the slow twin: it foresees nothing, and lets each thread go on past a few needless steps.
#pragma once

#include "simulator/runtime/lessons.hpp"

namespace fenceline::simulator {

std::uint64_t hash_of_bytes(Address address, std::size_t size);

class Rounds {
 public:
  // In a library test, heap blocks move from one run to the next, and some reads are reported as writes.
  Rounds(Lessons& lessons, std::size_t slot, bool is_whole_program)
      : lessons_(&lessons), slot_(slot), is_whole_program_(is_whole_program) {}

  // The thread has changed the world, or may have.
  void begin_anew();
  // From here on only rule 1 applies, and only to what follows.
  void wind_down();
  // Before a plain access to memory that another thread may use.
  void touch(Address address, std::size_t size, bool writes);
  // At an operation on these bytes. True if the way here was needless.
  bool arrive(std::uint64_t stack, Span object, bool is_news);
  // Other threads may have written to its stack.
  void refresh(std::uint64_t stack);
  // True if earlier runs show that the move is needless, and that nothing can be learnt by running it.
  bool is_futile(const Move& move);
  // `assumed` is a fact without which the move's kind would be another. False if it changes the world.
  bool make(const Move& move, std::uint64_t assumed = 0);
  // Of the keys for these bytes.
  void for_each_granule(Lessons::Fact fact, Span bytes, const std::function<void(std::uint64_t)>& use) const;

 private:
  struct Visit {
    std::uint64_t state = 0;
    Address object = 0;
  };
  struct Held {
    Address lock = 0;
    int turn = 0;
  };

  void forget_history();
  void visit(std::uint64_t stack, Address object);
  void add_to_footprint(const Touch& touch, bool is_plain);
  bool overlaps_own_writes(Address address, std::size_t size) const;
  bool changes_world(const Move& move) const;
  const Stretch* stretch_after(std::uint64_t state, const Move& move, std::uint64_t tag) const;
  List<const Stretch*> shortcuts_to(const Move& move) const;
  void rely_on_assumptions();

  Lessons* lessons_;
  std::size_t slot_;
  bool is_whole_program_;

  std::uint64_t stack_ = 0;
  std::uint64_t state_ = 0;
  Address object_ = 0;
  List<Visit> history_;
  std::size_t first_overtakable_ = 0;
  List<std::uint64_t> shadows_;  // the states that it would be in had it skipped some rounds
  List<Held> held_;
  List<Touch> recent_;     // since its last release
  std::uint64_t tag_ = 0;  // its stack at that release
  List<std::uint64_t> footprint_;
  List<std::uint64_t> assumed_;
  std::size_t relied_on_ = 0;  // so many of those
  std::optional<std::uint64_t> stretch_key_;
  Stretch stretch_;
  bool is_overwhelmed_ = false;
  bool is_winding_down_ = false;
};

}  // namespace fenceline::simulator
