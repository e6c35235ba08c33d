// One run of the program: its threads, its memory and its end.
#pragma once

#include <array>
#include <deque>
#include <span>
#include <string_view>

#include "simulator/runtime/races.hpp"
#include "simulator/runtime/trace.hpp"

namespace fenceline::simulator {

using record::Cause;
using record::Failure;

using Nanoseconds = std::int64_t;
constexpr Nanoseconds second = 1'000'000'000;
constexpr Nanoseconds never = INT64_MAX;

struct Cleanup {
  void (*function)(void*) = nullptr;
  void* argument = nullptr;
};

struct Call {
  Address from = 0;
  std::uint64_t context = 0;  // a hash of this call and of those around it
};

struct Specific {
  void* value = nullptr;
  int times_destroyed = 0;
};

struct Thread : ThreadViews {
  enum class State : std::uint8_t { runnable, blocked, finished, gone };

  Fiber* fiber = nullptr;
  int number = 0;  // in the order of creation
  State state = State::runnable;
  bool is_detached = false;
  void* (*start)(void*) = nullptr;
  void* value = nullptr;  // its argument, and then its result
  List<Cleanup> cleanups;
  Map<unsigned, Specific> specifics;

  Address awaited = 0;
  Nanoseconds deadline = never;
  bool timed_out = false;
  std::int64_t priority = 0;
  unsigned spins = 0;             // operations in a row that told it nothing new
  std::uint64_t spin_places = 0;  // a bit for each place that those came from
  unsigned accesses = 0;
  std::uint64_t last_wait = 0;    // an event
  std::uint64_t own_changes = 0;  // its part in the hash of all atomics
  Address foreign_lock = 0;       // whose unseen code it is in
  bool next_exchange_is_weak = false;
  bool failed_spuriously = false;

  // For telling a loop that cannot end.
  struct Watch {
    std::uint64_t anchor = 0;
    std::uint64_t steps = 0;
    std::uint64_t last_return = 0;
    unsigned returns = 0;
  } watch;

  List<Call> calls{Call{}};
  Address caller = 0;        // of the runtime
  Address stack_in_use = 0;  // from here up, the stack holds only what is the program's
  Address live_from = 0;     // below this, every frame of the program's own code has returned
  List<Frame> frames;        // at its last traced event
};

// A mutex, a semaphore, a condition variable or the like.
struct SyncObject {
  View released;
  View released_by_readers;
  const Thread* owner = nullptr;
  const Thread* last_owner = nullptr;
  List<const Thread*> readers;
  unsigned count = 0;
  unsigned goal = 0;
};

struct Ending {
  std::optional<Failure> failure;
  Cause cause = Cause::none;          // with no failure: why the simulation cannot go on
  List<char> claim;                   // of an assertion that failed, or the like
  std::uint64_t rival = 0;            // the earlier event of a race
  List<std::uint64_t> waits;          // the events at which threads are blocked
  Map<int, List<Frame>> whereabouts;  // of the threads, if it took too long
  std::uint64_t events = 0;
  std::uint64_t steps = 0;
  bool leaves_threads = false;
  bool is_in_order = true;  // a plain interleaving explains it
  List<char> output;
  Script script;
};

struct Plan {
  std::uint64_t seed = 0;
  const Script* script = nullptr;
  std::span<const Strengthening> strengthenings;
  bool is_all_seq_cst = false;
  bool ignores_races = false;
  std::span<const std::uint64_t> excused;
  Span code{0, SIZE_MAX};  // the program's own
  // Otherwise a frame that we do not know of may be alive, and a lock may work where we cannot see it.
  bool sees_all_code = false;
  std::uint64_t most_events = UINT64_MAX;
  // Tracing is slow. It covers the events from this one on, those that are wanted, and each atomic operation's first.
  Trace* trace = nullptr;
  std::uint64_t first_traced = 0;
  List<std::uint64_t> wanted;
};

// Invariant: exactly one fiber runs, `running()`. It gives way only in step(), block() and finish_thread().
class Execution {
 public:
  Execution(const Plan& plan, RaceDetector& races);
  // Returns when any thread calls end(), or all have finished.
  Ending run(void* (*main)(void*), void* argument);
  [[noreturn]] void end(std::optional<Failure> failure = std::nullopt, Cause cause = Cause::none,
                        std::string_view claim = "");
  [[noreturn]] void fail(Failure failure, Cause cause, std::string_view claim = "");
  [[noreturn]] void exit(int status);

  // Threads and time: scheduler.cpp.
  Thread& running() { return *running_; }
  Thread& spawn(void* (*start)(void*), void* argument);
  Thread* thread_with(pthread_t handle);
  void forget_key(unsigned key);
  const Plan& plan() const { return plan_; }
  // Of a call that the running thread makes from this address. It is the same in every process.
  std::uint64_t context_of(Address call) const {
    return Choices::mixed(running_->calls.back().context + (plan_.code.holds(call) ? call - plan_.code.first : 0));
  }
  [[noreturn]] void finish_thread();
  // Lets another thread run first, or not.
  void step();
  void yield();
  // May keep the thread from its compare-exchange until the value has gone and come back.
  void tempt_aba(Address address, Word expected);
  // False if the deadline came first.
  bool block(const Event& event, Nanoseconds deadline = never);
  int wake(Address address, int most = INT32_MAX);
  Nanoseconds read_clock();
  Nanoseconds now() const { return now_; }
  void note_progress();
  // A count that is kept out of our sight is part of the state too.
  void note_count(Address address, int change) { note_change(Choices::mixed(address) * change); }

  // Endless loops: endless.cpp.
  bool is_watching() const { return idle_steps_ >= watch_start_; }
  void note_whereabouts();

  // Memory: execution.cpp.
  void access(Event::Kind kind, Address address, std::size_t size);
  AtomicResult atomic(AtomicAccess access);
  void fence(MemoryOrder written);
  // Both releases and acquires, since we cannot see which the code does.
  void pass_through_foreign_lock();
  void order_in_time() { memory_.order_in_time(*running_); }
  void allocated(Address address, std::size_t size);
  void mapped(Address address, std::size_t size);
  // False if it was freed already.
  bool freed(Address address, std::size_t size);
  SyncObject& sync_object(Address address);
  // Waking a futex whose memory is gone is harmless, and latches do it.
  View& futex_view(Address address) { return sync_objects_[address].released; }
  void record(const Event& event, bool is_last = false);

  Choices choices;
  List<Cleanup> exit_handlers;
  List<void*> quarantine;  // freed blocks, which must not be used again until the end

 private:
  struct FreedBlock {
    std::size_t size = 0;
    std::uint64_t event = 0;
  };

  // A thread that is kept from its compare-exchange.
  struct Parked {
    Thread* thread = nullptr;
    Address address = 0;
    Word expected = 0;
    bool is_due = false;
  };

  static void enter_thread();
  void hand_over();
  Thread* next_thread();
  Thread* propose(std::span<Thread* const> runnable);
  Thread* propose_while_parked(std::span<Thread* const> runnable);
  void pass_time();
  void watch_for_endless_loop();
  void wind_up();
  bool leaves_long_spin();
  void note_change(std::uint64_t change) {
    atomics_hash_ += change;
    running_->own_changes += change;
  }
  bool is_traced(const Event& event, std::uint64_t number);
  void check_frame(const Event& event);
  // False if no plain write came before it.
  bool check_access(const Event& event, Moment moment, bool writes, bool is_atomic);
  void check_not_freed(const Event& event);
  // The least order that the plan gives the running thread's operation.
  MemoryOrder imposed_order(Event::Kind kind) const;

  const Plan& plan_;
  RaceDetector& races_;
  WeakMemory memory_;
  Map<Address, SyncObject> sync_objects_;
  Map<Address, FreedBlock> freed_;
  Address lowest_block_ = UINTPTR_MAX;
  Address highest_block_ = 0;
  Ending ending_;
  Event plain_access_;  // kept, because clearing a new one took a tenth of the time
  Fiber caller_;

  std::deque<Thread, OwnAllocator<Thread>> threads_;
  Thread* running_ = nullptr;
  int threads_started_ = 0;
  bool starts_together_;  // main has a head start, and then the threads switch at every step
  bool is_head_start_ = starts_together_;
  bool by_priority_;
  unsigned odds_of_switch_;
  unsigned patience_;
  bool reads_newest_;
  bool tempts_aba_;
  Parked parked_;
  bool has_stale_access_ = false;
  bool has_weak_order_ = false;
  unsigned steps_overdue_ = 0;
  unsigned steps_in_turn_ = 0;
  std::int64_t lowest_priority_ = 0;
  Nanoseconds now_ = 0;
  Nanoseconds haste_left_;
  Nanoseconds clock_stride_ = 0;

  static constexpr std::uint64_t first_watch = 20'000;
  std::uint64_t idle_steps_ = 0;
  std::uint64_t watch_start_ = first_watch + patience_;
  std::uint64_t last_watched_ = 0;
  std::uint64_t atomics_hash_ = 0;
};

// Null in every real thread, and while the runtime itself is at work: the hooks then do what they do without us.
[[gnu::tls_model("initial-exec")]] extern __thread Execution* simulated;
// For the guard.
inline volatile bool is_overdue = false;
extern Execution* volatile current_execution;

// These run a thread's destructors, which are the program's code.
void destroy_thread_locals();
[[noreturn]] void leave_thread(void* result);

}  // namespace fenceline::simulator
