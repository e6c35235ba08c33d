// One run of the program: its threads, its memory and its end.
#pragma once

#include <array>
#include <span>
#include <string_view>

#include "simulator/runtime/proof_run.hpp"
#include "simulator/runtime/races.hpp"
#include "simulator/runtime/sightings.hpp"

namespace fenceline::simulator {

using record::Cause;
using record::Failure;
using record::ProofGap;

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
  // In a proof.
  ProofGap gap = ProofGap::none;
  bool is_dead_end = false;  // another run covers it
  bool is_hasty = false;     // it has cut a long timeout or sleep short
};

struct Plan {
  std::uint64_t seed = 0;
  const Script* script = nullptr;
  std::span<const Strengthening> strengthenings;
  bool is_all_seq_cst = false;
  bool is_rc11 = false;  // with release sequences as they were before C++20
  bool ignores_races = false;
  std::span<const std::uint64_t> excused;
  Span code{0, SIZE_MAX};  // the program's own
  // Otherwise a frame that we do not know of may be alive, and a lock may work where we cannot see it.
  bool sees_all_code = false;
  std::uint64_t most_events = UINT64_MAX;
  ProofRun* proof = nullptr;  // it makes the choices, in place of the seed
  Sightings* sightings = nullptr;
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
  Nanoseconds now() const { return is_proving() ? running_->clock : now_; }
  void note_progress();
  // A count that is kept out of our sight is part of the state too.
  void note_count(Address address, int change) { note_change(Choices::mixed(address) * change); }

  // Steps that a proof tries in every way, and a sample in one: proof_steps.cpp.
  enum class Awakening : std::uint8_t { signalled, spurious, timed_out };
  bool is_proving() const { return plan_.proof != nullptr; }
  // A step, after which the running thread uses the object.
  void take_turn(const Turn& turn, bool is_alive = true);
  // One that is no step for a sample.
  void take_turn_at_once(const Turn& turn) {
    if (is_proving()) take_turn(turn);
  }
  unsigned choose(std::size_t alternatives);
  // A wait that ends in another way than by a signal is like one that never joined the queue.
  Awakening foresee_awakening(Nanoseconds deadline, bool may_be_spurious);
  // From now until it blocks there, a signal counts.
  void join_queue(Address object);
  // A wait that only its deadline can end.
  void sleep_until(Nanoseconds deadline);
  void join(const Thread& finished);
  // False if the deadline comes first. In a proof it does, since another run has the turn after the lock is free.
  bool wait_for_lock(Address lock, Nanoseconds deadline);
  // After a signal, the clock may yet say that it came too late.
  void resume_late(Nanoseconds deadline);
  // The kernel sees every store that has led to a futex call.
  bool futex_still_holds(Address word, Word seen);
  // Lets the others run as far as they can.
  void prepare_exit();
  [[noreturn]] void discard();
  // Ends a proof's run, and does nothing otherwise.
  void give_up_proof(ProofGap gap);
  void note_lasting_change();
  // For memory that a hook reads or writes on the program's behalf.
  void note_hidden_access(const void* bytes, std::size_t size, bool writes);
  // When a function returns whose locals others have used.
  void check_lent_locals();

  // Endless loops: endless.cpp.
  bool is_watching() const { return idle_steps_ >= watch_start_ && !is_proving(); }
  // Junk on a stack makes equal states look different. A program that the driver has built clears its own.
  bool wants_clean_stack() const { return is_proving() ? !plan_.sees_all_code : is_watching(); }
  void note_whereabouts();

  // Memory: execution.cpp.
  void access(Event::Kind kind, Address address, std::size_t size);
  AtomicResult atomic(AtomicAccess access);
  void fence(MemoryOrder written);
  // Both acquires and releases, for code that we cannot see into.
  void pass_through(Address object);
  void pass_through_foreign_lock() {
    if (running_->foreign_lock != 0) pass_through(running_->foreign_lock);
  }
  void order_in_time() {
    if (!is_proving()) memory_.order_in_time(*running_);
  }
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

  struct Loan {
    Moment moment;
    std::uint64_t event = 0;
  };

  void await(Operation operation);
  void await_access(const AtomicAccess& access);
  void touch_object(Address address, std::size_t size);
  void time_out(Nanoseconds deadline);
  void note_loan(const Event& event, std::size_t owner);
  void check_length();
  Nanoseconds read_own_clock();
  Thread* next_in_proof();
  AtomicResult access_memory(const AtomicAccess& access, Moment moment);
  void forget_atomics(Address address, std::size_t size);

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
    running_->steps_since_change = 0;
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
  BufferingWatch buffering_;
  Map<std::pair<Address, std::uint32_t>, Loan> loans_;  // by slot, the last use of each local of another thread
  Nanoseconds time_skipped_ = 0;
  Event plain_access_;  // kept, because clearing a new one took a tenth of the time
  Fiber caller_;

  Threads threads_;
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

// A real thread can be kept from running this long, so short timeouts expire at any moment. Long ones are meant as a
// safety net, and expire only when nothing else can happen.
constexpr Nanoseconds haste = 500'000'000;

// True of libstdc++'s own counts for atomic::wait.
bool is_in_waiter_pool(Address address);

// These run a thread's destructors, which are the program's code.
void destroy_thread_locals();
[[noreturn]] void leave_thread(void* result);

}  // namespace fenceline::simulator
