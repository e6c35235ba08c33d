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

struct Thread : ThreadViews {
  enum class State : std::uint8_t { runnable, blocked, finished, gone };

  Fiber* fiber = nullptr;
  int number = 0;  // in the order of creation
  State state = State::runnable;
  bool is_detached = false;
  void* (*start)(void*) = nullptr;
  void* value = nullptr;  // its argument, and then its result
  List<Cleanup> cleanups;
  Map<unsigned, void*> specifics;

  Address awaited = 0;
  Nanoseconds deadline = never;
  bool timed_out = false;
  std::int64_t priority = 0;
  unsigned spins = 0;  // operations in a row that told it nothing new
  unsigned accesses = 0;
  bool next_exchange_is_weak = false;
  bool failed_spuriously = false;

  // For telling a loop that cannot end.
  struct Watch {
    std::uint64_t anchor = 0;
    std::uint64_t steps = 0;
    std::uint64_t last_return = 0;
    unsigned returns = 0;
  } watch;

  std::array<Address, 16> callers{};  // a ring
  unsigned depth = 0;
  Address caller = 0;        // of the runtime
  Address stack_in_use = 0;  // from here up, the stack holds only what is the program's
  List<Frame> frames;        // at its last traced event
};

// A mutex, a semaphore, a condition variable or the like.
struct SyncObject {
  View released;
  View released_by_readers;
  const Thread* owner = nullptr;
  const Thread* last_owner = nullptr;
  unsigned count = 0;
  unsigned goal = 0;
};

struct Ending {
  std::optional<Failure> failure;
  Cause cause = Cause::none;  // with no failure: why the simulation cannot go on
  List<char> claim;           // of an assertion that failed
  std::uint64_t rival = 0;    // the earlier event of a race
  std::uint64_t events = 0;
  std::uint64_t steps = 0;
  int status = 0;
  Script script;
};

struct Plan {
  std::uint64_t seed = 0;
  const Script* script = nullptr;
  std::span<const Strengthening> strengthenings;
  bool ignores_races = false;
  // Tracing is slow, so it covers only the events from this one on, and the rival.
  Trace* trace = nullptr;
  std::uint64_t first_traced = 0;
  std::uint64_t rival = 0;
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
  [[noreturn]] void finish_thread();
  // Lets another thread run first, or not.
  void step();
  void yield();
  // False if the deadline came first.
  bool block(const Event& event, Nanoseconds deadline = never);
  int wake(Address address, int most = INT32_MAX);
  Nanoseconds read_clock();
  Nanoseconds now() const { return now_; }
  void note_progress();
  // A count that is kept out of our sight is part of the state too.
  void note_count(Address address, int change) { atomics_hash_ += Choices::mixed(address) * change; }

  // Endless loops: endless.cpp.
  bool is_watching() const { return idle_steps_ >= watch_start_; }

  // Memory: execution.cpp.
  void access(Event::Kind kind, Address address, std::size_t size);
  AtomicResult atomic(AtomicAccess access);
  void fence(MemoryOrder order);
  void order_in_time() { memory_.order_in_time(*running_); }
  void allocated(Address address, std::size_t size);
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

  static void enter_thread();
  void hand_over();
  Thread* next_thread();
  Thread* propose(std::span<Thread* const> runnable);
  void pass_time();
  void watch_for_endless_loop();
  void check_access(const Event& event, Moment moment, bool writes, bool is_atomic);
  void check_not_freed(const Event& event);
  MemoryOrder strengthened(Event::Kind kind, MemoryOrder order);

  const Plan& plan_;
  RaceDetector& races_;
  WeakMemory memory_;
  Map<Address, SyncObject> sync_objects_;
  Map<Address, FreedBlock> freed_;
  Ending ending_;
  Fiber caller_;

  std::deque<Thread, OwnAllocator<Thread>> threads_;
  Thread* running_ = nullptr;
  int threads_started_ = 0;
  bool by_priority_;
  unsigned odds_of_switch_;
  unsigned patience_;
  unsigned steps_in_turn_ = 0;
  std::int64_t lowest_priority_ = 0;
  Nanoseconds now_ = 0;
  Nanoseconds haste_left_;
  Nanoseconds clock_stride_ = 0;

  static constexpr std::uint64_t first_watch = 20'000;
  std::uint64_t idle_steps_ = 0;
  std::uint64_t watch_start_ = first_watch;
  std::uint64_t last_watched_ = 0;
  std::uint64_t atomics_hash_ = 0;
};

// Null in every real thread, and while the runtime itself is at work: the hooks then do what they do without us.
[[gnu::tls_model("initial-exec")]] extern __thread Execution* simulated;
// For the guard.
inline volatile bool is_overdue = false;
extern Execution* volatile current_execution;

// These run a thread's destructors, which are the program's code.
void run_thread_cleanups();
[[noreturn]] void leave_thread(void* result);

}  // namespace fenceline::simulator
