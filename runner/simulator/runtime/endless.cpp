// Tells a wait that cannot end from one that is merely long.
//
// After many steps in which no thread wrote plain memory outside its own stack, the execution is watched for a while:
// threads take fair turns and read the newest stores. A thread's signature covers its stack, its registers and the
// values of all atomics. If every thread that runs keeps coming back to one signature, none can be the first to do
// something new. A loop that counts never comes back, so a bounded wait is never taken for an endless one. Nor
// do threads that pass a turn round, since the signature has the sum of a thread's own changes, which it never undoes.
#include <cstring>

#include "simulator/runtime/execution.hpp"

namespace fenceline::simulator {
namespace {

constexpr std::uint64_t steps_to_watch_each_thread = 1024;
constexpr std::uint64_t longest_cycle = 256;
constexpr unsigned returns_to_be_sure = 3;

std::uint64_t hash_of_stack(Address from, const Span& stack, std::uint64_t hash) {
  for (Address at = from; stack.holds(at); at += sizeof hash) {
    std::uint64_t word = 0;
    std::memcpy(&word, bytes_at(at), sizeof word);
    hash = Choices::mixed(hash + word);
  }
  return hash;
}

}  // namespace

void Execution::note_whereabouts() {
  if (!ending_.whereabouts.contains(running_->number)) ending_.whereabouts[running_->number] = current_frames();
}

// Only the running thread's stack can be walked, so each is given time to come by.
void Execution::wind_up() {
  note_whereabouts();
  if (++steps_overdue_ > steps_to_watch_each_thread * threads_.size()) end(std::nullopt, Cause::too_long);
}

void Execution::watch_for_endless_loop() {
  if (idle_steps_ != ++last_watched_) {
    watch_start_ = last_watched_ = idle_steps_;
    for (Thread& thread : threads_) thread.watch = {};
  }
  const std::uint64_t length = steps_to_watch_each_thread * threads_.size();
  const std::uint64_t signature = hash_of_stack(running_->stack_in_use, running_->fiber->stack,
                                                atomics_hash_ + Choices::mixed(running_->own_changes));
  Thread::Watch& watch = running_->watch;
  if (signature == watch.anchor) {
    ++watch.returns;
    watch.last_return = idle_steps_;
  } else if (watch.returns == 0 && watch.steps % longest_cycle == longest_cycle / 8) {
    watch.anchor = signature;
  }
  ++watch.steps;
  if (idle_steps_ < watch_start_ + length) return;

  const bool nobody_gets_on = std::ranges::all_of(threads_, [&](const Thread& thread) {
    const bool can_run =
        thread.state == Thread::State::runnable || (thread.state == Thread::State::blocked && thread.deadline != never);
    if (thread.watch.steps == 0) return !can_run;
    return thread.watch.returns >= returns_to_be_sure && idle_steps_ - thread.watch.last_return < length / 4;
  });
  if (nobody_gets_on) {
    record({Event::Kind::fail}, true);
    end(Failure::deadlock, Cause::endless_wait);
  }
  watch_start_ *= 4;
}

}  // namespace fenceline::simulator
