// Which thread runs next, and when a timeout expires.
#include <utility>

#include "simulator/runtime/execution.hpp"

namespace fenceline::simulator {
namespace {

using State = Thread::State;

constexpr Nanoseconds step_time = 1000;

constexpr Nanoseconds longest_clock_stride = 10'000'000;
constexpr unsigned spins_to_give_way = 2;
constexpr unsigned spins_to_be_idle = 200;
constexpr unsigned long_spin = 64;
constexpr unsigned longest_turn = 1000;
// Executions with no stale read show which outputs need none.
constexpr unsigned odds_of_reading_newest = 16;
constexpr unsigned odds_of_tempting_aba = 8;
// Otherwise the first threads are mostly done before the last have been started.
constexpr unsigned odds_of_starting_together = 5;

// Mostly a spinning thread gives way at once. But what it does after many tries, such as going to sleep, matters too.
// The longer a spin, the rarer, so that each length costs about the same.
unsigned choose_patience(Choices& choices) {
  for (const unsigned patience : {long_spin << 11, long_spin << 8, long_spin << 5})
    if (choices.one_in(patience / 8)) return patience;
  return choices.one_in(3) ? 2 * long_spin : spins_to_give_way;
}

}  // namespace

Execution::Execution(const Plan& plan, RaceDetector& races)
    : choices(plan.seed, plan.script),
      plan_(plan),
      races_(races),
      memory_(choices, plan.is_rc11),
      starts_together_(choices.one_in(odds_of_starting_together)),
      by_priority_(!starts_together_ && choices.one_in(2)),
      odds_of_switch_(by_priority_ ? 4U << choices.below(8) : 1U << choices.below(starts_together_ ? 1 : 4)),
      patience_(choose_patience(choices)),
      reads_newest_(choices.oddity(odds_of_reading_newest)),
      tempts_aba_(choices.one_in(odds_of_tempting_aba)),
      haste_left_(choices.oddity(2) ? haste : 0) {
  races.clear();
  caller_.thread_pointer = thread_pointer();
}

Ending Execution::run(void* (*main)(void*), void* argument) {
  running_ = &spawn(main, argument);
  current_execution = this;
  switch_fiber(caller_, *running_->fiber);
  current_execution = nullptr;
  ending_.script = choices.taken();
  return std::move(ending_);
}

void Execution::enter_thread() {
  const Thread& thread = current_execution->running();
  simulated = current_execution;
  leave_thread(thread.start(thread.value));
}

Thread& Execution::spawn(void* (*start)(void*), void* argument) {
  const auto is_gone = [](const Thread& thread) { return thread.state == State::gone; };
  auto slot = std::ranges::find_if(threads_, [&](const Thread& thread) {
    return is_gone(thread) && running_->now.covers({thread.slot, thread.now.clock[thread.slot]});
  });
  // Taking over from a thread that nobody joined orders the two, which can only hide a race.
  if (slot == threads_.end() && threads_.size() == most_threads) slot = std::ranges::find_if(threads_, is_gone);
  if (slot == threads_.end() && threads_.size() == most_threads) end(std::nullopt, Cause::too_many_threads);

  const auto index = static_cast<std::uint32_t>(slot - threads_.begin());
  if (index == most_proved_threads) give_up_proof(ProofGap::many_threads);
  if (running_) note_lasting_change();
  if (running_ && is_proving()) plan_.proof->memory().mark(*running_);
  Thread& thread = index < threads_.size() ? *slot : threads_.emplace_back();
  View inherited = std::exchange(thread, {}).now;
  if (running_) inherited.join(running_->now);
  inherited.clock.resize(threads_.size());
  thread.slot = index;
  thread.now = std::move(inherited);
  thread.fiber = &fiber_for(index);
  thread.number = threads_started_++;
  thread.start = start;
  thread.value = argument;
  thread.priority = 1 + choices.below(1000);
  thread.keeps_causes = is_proving() || plan_.sightings;
  if (is_proving()) plan_.proof->start(thread);
  prepare(*thread.fiber, enter_thread);
  if (running_) running_->live_from = running_->stack_in_use;
  if (running_) note_progress();
  return thread;
}

Thread* Execution::thread_with(pthread_t handle) {
  for (Thread& thread : threads_)
    if (thread.fiber->handle == handle && thread.state != State::gone) return &thread;
  return nullptr;
}

void Execution::forget_key(unsigned key) {
  for (Thread& thread : threads_) thread.specifics.erase(key);
}

void Execution::finish_thread() {
  note_lasting_change();
  if (is_proving()) plan_.proof->memory().mark(*running_);
  running_->tick();
  running_->state = running_->is_detached ? State::gone : State::finished;
  note_progress();
  wake(address_of(running_));
  hand_over();
  __builtin_unreachable();
}

void Execution::note_progress() {
  running_->spins = 0;
  idle_steps_ = 0;
  watch_start_ = first_watch + patience_;
}

void Execution::pass_time() {
  now_ += step_time;
  Nanoseconds earliest = never;
  unsigned fewest_spins = UINT32_MAX;
  for (const Thread& thread : threads_) {
    if (thread.state == State::blocked) earliest = std::min(earliest, thread.deadline);
    if (thread.state == State::runnable) fewest_spins = std::min(fewest_spins, thread.spins);
  }
  if (earliest == never) return;
  if (fewest_spins >= spins_to_be_idle || is_watching()) {
    now_ = std::max(now_, earliest);
  } else if (earliest > now_ && earliest - now_ <= haste_left_ && choices.oddity(4)) {
    haste_left_ -= earliest - now_;
    now_ = earliest;
  }
  for (Thread& thread : threads_) {
    if (thread.state != State::blocked || thread.deadline > now_) continue;
    thread.state = State::runnable;
    thread.timed_out = true;
  }
}

Nanoseconds Execution::read_clock() {
  if (is_proving()) return read_own_clock();
  const bool is_alone = std::ranges::all_of(threads_, [&](const Thread& thread) {
    return &thread == running_ || thread.state != State::runnable || thread.spins >= spins_to_be_idle;
  });
  // A loop that waits for the clock should not take a step for each microsecond.
  clock_stride_ = is_alone ? std::min(longest_clock_stride, clock_stride_ + clock_stride_ / 8 + step_time) : step_time;
  idle_steps_ = 0;
  return now_ += clock_stride_;
}

void Execution::tempt_aba(Address address, Word expected) {
  if (tempts_aba_ && !is_proving() && !parked_.thread && choices.one_in(4)) parked_ = {running_, address, expected};
}

// The others run until they only spin, or until the expected value is back.
Thread* Execution::propose_while_parked(std::span<Thread* const> runnable) {
  const auto gets_on = [&](const Thread* thread) {
    return thread != parked_.thread && thread->state == State::runnable && thread->spins < long_spin &&
           thread->steps_since_change < longest_turn;
  };
  const auto other = std::ranges::find_if(runnable, gets_on);
  if (other == runnable.end() || (parked_.is_due && choices.one_in(3))) return std::exchange(parked_, {}).thread;
  return gets_on(running_) && !choices.one_in(long_spin) ? running_ : *other;
}

// A wake-up is lost, if at all, between a spin's last look and whatever comes next.
bool Execution::leaves_long_spin() {
  Thread& thread = *running_;
  if (thread.spins <= spins_to_give_way) {
    thread.spin_places = 0;
    return false;
  }
  const std::uint64_t place = std::uint64_t{1} << context_of(thread.caller) % 64;
  const bool is_new = (std::exchange(thread.spin_places, thread.spin_places | place) & place) == 0;
  return is_new && thread.spins >= long_spin / 4;
}

// Half of the executions switch at random. The others run the thread of highest priority, and now and then give it the
// lowest, as PCT does (Burckhardt et al., ASPLOS 2010): some failures need one thread to stand still for long.
Thread* Execution::propose(std::span<Thread* const> runnable) {
  is_head_start_ &= running_->number == 0 && running_->state == State::runnable && running_->spins < long_spin / 4 &&
                    steps_in_turn_ < longest_turn;
  if (is_head_start_) return running_;
  if (parked_.thread) return propose_while_parked(runnable);
  const bool is_tempted = leaves_long_spin() && choices.one_in(2);
  // One long spin is enough for an execution.
  if (running_->spins >= patience_) patience_ = std::min(patience_, 2 * long_spin);
  const bool stays = running_->state == State::runnable && running_->spins < patience_ && !is_tempted &&
                     !choices.one_in(running_->spins < spins_to_give_way ? odds_of_switch_ : patience_);
  if (!by_priority_) return stays ? running_ : runnable[choices.below(runnable.size())];
  if (!stays && running_->state == State::runnable) running_->priority = --lowest_priority_;
  return *std::ranges::max_element(runnable, {}, &Thread::priority);
}

Thread* Execution::next_thread() {
  std::array<Thread*, most_threads> found;  // NOLINT(cppcoreguidelines-pro-type-member-init): on every step
  std::size_t count = 0;
  for (std::size_t i = 1; i <= threads_.size(); ++i)
    if (Thread& thread = threads_[(running_->slot + i) % threads_.size()]; thread.state == State::runnable)
      found[count++] = &thread;
  if (count <= 1) parked_ = {};
  if (count <= 1) return count == 0 ? nullptr : found[0];
  const std::span runnable(found.data(), count);
  if (is_watching()) return runnable[choices.below(count)];

  // The simplest schedule is a fair one too.
  const bool goes_on =
      running_->state == State::runnable && running_->spins < spins_to_give_way && steps_in_turn_ < longest_turn;
  Thread* simplest = goes_on ? running_ : runnable.front();
  const Thread* proposed = propose(runnable);
  const unsigned choice = choices.thread(proposed == simplest ? 0 : proposed->slot + 1);
  const bool can_run = choice > 0 && choice <= threads_.size() && threads_[choice - 1].state == State::runnable;
  return can_run ? &threads_[choice - 1] : simplest;
}

void Execution::hand_over() {
  ++ending_.steps;
  ++running_->steps_since_change;
  if (!is_proving()) pass_time();
  Thread* next = is_proving() ? next_in_proof() : next_thread();
  if (!next) {
    const bool some_wait = std::ranges::find(threads_, State::blocked, &Thread::state) != threads_.end();
    end(some_wait ? std::optional(Failure::deadlock) : std::nullopt);
  }
  steps_in_turn_ = next == running_ ? steps_in_turn_ + 1 : 0;
  if (Thread* previous = std::exchange(running_, next); previous != next) switch_fiber(*previous->fiber, *next->fiber);
}

void Execution::step() {
  if (is_proving()) return check_length();
  if (ending_.events > plan_.most_events) end(std::nullopt, Cause::too_long);
  if (is_overdue) wind_up();
  ++idle_steps_;
  if (is_watching()) watch_for_endless_loop();
  hand_over();
}

void Execution::yield() {
  running_->spins = std::max(running_->spins + 1, spins_to_give_way);
  step();
}

bool Execution::block(const Event& event, Nanoseconds deadline) {
  Thread& thread = *running_;
  record(event);
  thread.last_wait = ending_.events;
  note_lasting_change();
  const bool is_woken = std::exchange(thread.was_queued, false) && std::exchange(thread.queued_on, 0) == 0;
  if (!is_woken) thread.state = State::blocked;
  thread.awaited = event.address;
  thread.deadline = deadline;
  thread.timed_out = false;
  hand_over();
  if (is_proving()) thread.now.add_causes(thread.woken_by);
  if (event.address != 0) record({thread.timed_out ? Event::Kind::time_out : Event::Kind::resume, event.address});
  return !thread.timed_out;
}

int Execution::wake(Address address, int most) {
  List<Thread*> waiting;
  for (Thread& thread : threads_)
    if (thread.waits_on(address)) waiting.push_back(&thread);
  if (std::cmp_greater(waiting.size(), most)) {
    for (int i = 0; i < most; ++i) std::swap(waiting[i], waiting[i + choose(waiting.size() - i)]);
    waiting.resize(most);
  }
  for (Thread* thread : waiting) {
    thread->state = State::runnable;
    thread->queued_on = 0;
    if (is_proving()) thread->woken_by = running_->now;
  }
  return static_cast<int>(waiting.size());
}

}  // namespace fenceline::simulator
