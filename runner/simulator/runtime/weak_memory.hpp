// Atomic objects under C++20's memory model, one operation at a time.
//
// Each object keeps its stores in modification order; of a long history, the first, the latest and a sample. The rules:
//
// - Coherence. A thread may read, or put a store after, any store from the last one that it knows of: one whose
//   writing or reading happens before it. So a new store need not be the last.
// - Atomicity. Nothing comes between a read-modify-write and the store that it read.
// - Synchronisation. A store carries the view that it releases; a read-modify-write passes on the one that it read.
// - seq_cst accesses and fences get a rank in the total order, above all that strongly happen before them. The rank
//   need not follow the order of execution.
// - If access A is coherence-ordered before access B, then A, and each fence that happens before it, ranks below B and
//   each fence that it happens before ([atomics.order]). That binds what may be read, but prevents no data race.
//
// The newest store always obeys all of these, so an execution never meets a dead end. A load reads only a store that
// has already executed, which leaves out load buffering. The program's own memory holds each object's last store.
#pragma once

#include <limits>
#include <optional>

#include "simulator/runtime/atomic_access.hpp"
#include "simulator/runtime/choices.hpp"
#include "simulator/runtime/staircase.hpp"
#include "simulator/runtime/view.hpp"

namespace fenceline::simulator {

class WeakMemory {
 public:
  explicit WeakMemory(Choices& choices, bool is_rc11 = false)
      : choices_(choices), is_rc11_(is_rc11), odds_of_stale_(2U << choices.below(3)) {}

  AtomicResult access(ThreadViews& thread, Moment moment, const AtomicAccess& access);
  void fence(ThreadViews& thread, MemoryOrder order);
  // The part of a seq_cst fence that synchronises with nothing, ranked above everything so far.
  void order_in_time(ThreadViews& thread);
  // For memory that a plain write or a deallocation has ended.
  void forget(Address address, std::size_t size);
  bool has_seen_last_store(const ThreadViews& thread, Address address) const;

 private:
  static constexpr double no_rank = std::numeric_limits<double>::infinity();

  struct Store {
    Word value = 0;
    View released;
    List<Moment> witnesses;  // its writer, and each reader's first read; none if everyone knows of it
    std::uint64_t event = 0;
    bool follows_directly = false;  // it is a read-modify-write of the store before it
    double lowest_rank = no_rank;   // of the seq_cst accesses to it
    // The highest rank of a seq_cst access, or of a fence before any access, among:
    double earlier_rank = 0;  // the accesses to earlier stores,
    double write_rank = 0;    // those and its writing,
    double highest_rank = 0;  // those and its readings
  };
  struct Object {
    List<Store> stores;
    OwnReleases own_releases;
  };
  // Of the fences that one slot's events happen before.
  struct FenceBounds {
    Staircase floor;    // by time: what a new one must rank above
    Staircase ceiling;  // the lowest rank of those so far, with time and rank both negated
  };
  using Objects = Map<std::pair<Address, unsigned>, Object>;
  // What an access would do if it met one store.
  struct Option {
    std::size_t index = 0;
    bool writes = false;
    MemoryOrder order = MemoryOrder::relaxed;
    double above = 0;
    double below = no_rank;
  };

  Object& object_at(Address address, unsigned size);
  static std::size_t last_known(const Object& object, const View& view);
  double lowest_rank_after(const Object& object, std::size_t index) const;
  void rank_before_later_stores(Object& object, std::size_t index, double rank);
  void rank_fence(ThreadViews& thread, double rank);
  FenceBounds& bounds_of(std::size_t slot);
  void thin_out(Object& object);
  std::optional<Option> option_at(const Object& object, std::size_t index, const View& view, const AtomicAccess& access,
                                  bool fails_spuriously) const;
  Option choose(const Object& object, const View& view, const AtomicAccess& access);
  double choose_rank(const Option& option);
  AtomicResult apply(Object& object, const Option& option, ThreadViews& thread, Moment moment,
                     const AtomicAccess& access);

  Choices& choices_;
  bool is_rc11_;
  unsigned odds_of_stale_;
  Objects objects_;
  List<FenceBounds> fences_;
  double top_rank_ = 0;
};

}  // namespace fenceline::simulator
