// What one run of a proof learns for the others.
//
// The shortcuts in rounds.hpp begin by assuming the best of the program. A run that shows an assumption to be false
// says so here. If a shortcut has relied on that assumption, the search starts again.
#pragma once

#include <unordered_map>
#include <unordered_set>

#include "simulator/runtime/atomic_access.hpp"
#include "simulator/runtime/choices.hpp"
#include "simulator/runtime/fiber.hpp"
#include "simulator/runtime/graph.hpp"

namespace fenceline::simulator {

// What a thread does at an operation, as far as rounds are concerned.
struct Move {
  enum class Kind : std::uint8_t {
    looks,             // an access or a fence that changes nothing and releases nothing
    stores_privately,  // a relaxed store that no other thread races with
    tries,             // any other step that changes nothing
    releases,          // changes nothing, but others may acquire from it
    takes,             // a mutex or the like
    gives_back,
    changes,
  };

  Kind kind = Kind::changes;
  Address address = 0;
  unsigned size = 0;
  MemoryOrder order = MemoryOrder::relaxed;
  std::uint64_t result = 0;  // a hash of all that the thread learns from it
  int turn = 0;              // at a mutex: the number of this turn,
  int alone_since = 0;       // and of the first of those that the thread has had in a row
};

struct Touch {
  Address address = 0;
  std::size_t size = 0;
  bool writes = false;
  std::uint64_t value = 0;  // a hash of the bytes before it
};

// What a thread did from one state and one move, up to its next operation.
struct Stretch {
  Move move;
  List<Touch> touches;
  std::uint64_t next_state = 0;
};

class Lessons {
 public:
  enum class Fact : std::uint8_t {
    loosely_written,  // of 8 bytes: by a thread that had heard of more than it had synchronised with
    loosely_stored,   // the same with an atomic operation, which matters only to plain reads
    raced_with,       // of a relaxed store, by its context
    overwritten,      // of a store, by its context: another thread's comes after it
    shared_stack,     // of a slot
  };

  static std::uint64_t key_of(Fact fact, std::uint64_t subject) { return subject << 3 | static_cast<unsigned>(fact); }
  bool knows(std::uint64_t key) const { return facts_.contains(key); }
  void learn(std::uint64_t key) {
    if (facts_.insert(key).second) revise(key);
  }
  void rely_on_absence(std::uint64_t key) {
    if (relied_on_.insert(key).second) must_start_again_ |= knows(key);
  }

  // The part of a slot's stack that other threads have used.
  const Span& shared_stack(std::size_t slot) const { return shared_stacks_[slot]; }
  // True if that is news.
  bool share_stack(std::size_t slot, Span used) {
    Span& known = shared_stacks_[slot];
    if (known.holds(used.first) && known.holds(used.first + used.size - 1)) return false;
    const Address first = known.size == 0 ? used.first : std::min(known.first, used.first);
    known = {first, std::max(known.first + known.size, used.first + used.size) - first};
    revise(key_of(Fact::shared_stack, slot));
    return true;
  }

  const Stretch* stretch(std::uint64_t key) const {
    const auto found = stretches_.find(key);
    return found == stretches_.end() ? nullptr : &found->second;
  }
  void remember(std::uint64_t key, const Stretch& stretch) {
    // They only save time, so memory need not grow with them.
    constexpr std::size_t most_stretches = 1 << 15;
    if (stretches_.size() == most_stretches) stretches_.clear();
    stretches_.insert_or_assign(key, stretch);
  }

  bool must_start_again() const { return must_start_again_; }
  void start_again() {
    must_start_again_ = false;
    relied_on_.clear();
  }

 private:
  using Keys =
      std::unordered_set<std::uint64_t, std::hash<std::uint64_t>, std::equal_to<>, OwnAllocator<std::uint64_t>>;

  void revise(std::uint64_t key) {
    must_start_again_ |= relied_on_.contains(key);
    if (!stretches_.empty()) stretches_.clear();
  }

  Keys facts_;
  Keys relied_on_;
  std::array<Span, most_proved_threads> shared_stacks_{};
  std::unordered_map<std::uint64_t, Stretch, std::hash<std::uint64_t>, std::equal_to<>,
                     OwnAllocator<std::pair<const std::uint64_t, Stretch>>>
      stretches_;
  bool must_start_again_ = false;
};

}  // namespace fenceline::simulator
