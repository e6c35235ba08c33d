// The steps at which a proof and a sample differ. A sample draws lots; a proof announces them to its ProofRun.
#include <cerrno>
#include <utility>

#include "simulator/runtime/execution.hpp"

namespace fenceline::simulator {

// driver/proof_marks.hpp makes the program set this before it calls code whose writes we cannot see.
extern "C" Address fenceline_called_out __attribute__((weak, visibility("default")));

namespace {

using Stage = ProofRun::Stage;

constexpr unsigned odds_of_spurious_wake = 16;
// Checking the seq_cst order is quadratic, and a loop that makes this many is most likely endless.
constexpr std::size_t most_operations = 3000;
constexpr std::uint64_t most_events_proved = 5'000'000;

bool has_called_out() { return &fenceline_called_out && std::exchange(fenceline_called_out, 0) != 0; }

}  // namespace

void Execution::give_up_proof(ProofGap gap) {
  if (!is_proving()) return;
  ending_.gap = gap;
  note_whereabouts();
  end();
}

void Execution::check_length() {
  if (plan_.proof->length() > most_operations || ending_.events > most_events_proved)
    give_up_proof(ProofGap::long_execution);
}

void Execution::note_lasting_change() {
  if (is_proving()) plan_.proof->note_change(*running_);
}

void Execution::note_hidden_access(const void* bytes, std::size_t size, bool writes) {
  if (!is_proving()) return;
  const std::size_t owner = slot_of_stack(address_of(bytes));
  plan_.proof->note_use_of_stack(*running_, {address_of(bytes), size}, owner);
  plan_.proof->note_plain_access(*running_, {address_of(bytes), size}, writes, owner);
}

void Execution::note_loan(const Event& event, std::size_t owner) {
  plan_.proof->note_use_of_stack(*running_, {event.address, event.size}, owner);
  const Moment moment{running_->slot, running_->now.clock[running_->slot] + 1};
  loans_[{event.address, moment.slot}] = {moment, ending_.events + 1};
  threads_[owner].lowest_lent = std::min(threads_[owner].lowest_lent, event.address);
}

// A use that has not led to the return could as well have come after it.
void Execution::check_lent_locals() {
  auto loan = loans_.lower_bound({running_->fiber->stack.first, 0});
  for (; loan != loans_.end() && loan->first.first < running_->live_from; loan = loans_.erase(loan)) {
    if (running_->now.follows_from(loan->second.moment)) continue;
    ending_.rival = ending_.events = loan->second.event;
    end(Failure::crash, Cause::dead_frame);
  }
  running_->lowest_lent = loan == loans_.end() ? UINTPTR_MAX : loan->first.first;
}

Thread* Execution::next_in_proof() {
  if (has_called_out()) plan_.proof->note_unseen_writes();
  Thread* next = plan_.proof->next(threads_);
  if (plan_.proof->stage() == Stage::astray) give_up_proof(ProofGap::does_not_repeat);
  ending_.is_dead_end = plan_.proof->stage() == Stage::dead_end;
  if (ending_.is_dead_end) end();
  return next;
}

void Execution::await(Operation operation) {
  Thread& thread = *running_;
  check_length();
  if (has_called_out()) {
    note_lasting_change();
    plan_.proof->note_unseen_writes();
  }
  operation.context = context_of(thread.caller);
  for (const std::uint64_t part : {thread.trail, static_cast<std::uint64_t>(thread.clock), thread.clock_depth,
                                   static_cast<std::uint64_t>(errno), std::uint64_t{operation.access.is_weak}})
    operation.state = Choices::mixed(operation.state + part + 1);
  if (!plan_.proof->announce(thread, operation)) give_up_proof(ProofGap::mixed_sizes);
  hand_over();
  if (plan_.proof->stage() != Stage::stuck) return;
  if (!plan_.proof->is_spinning(thread)) block({Event::Kind::wait, operation.turn.object});
  record({Event::Kind::fail}, true);
  end(Failure::deadlock, Cause::endless_wait);
}

// An operation that is announced could be made at once, so whatever races with it then does so for real.
void Execution::touch_object(Address address, std::size_t size) {
  const Event event{Event::Kind::read, address, size};
  check_not_freed(event);
  check_frame(event);
  check_access(event, running_->tick(), false, true);
  record(event);
}

void Execution::await_access(const AtomicAccess& access) {
  touch_object(access.address, access.size);
  await({.access = access});
}

void Execution::take_turn(const Turn& turn, bool is_alive) {
  if (!is_proving()) return step();
  if (is_alive) touch_object(turn.object, 1);
  await({.kind = Operation::Kind::turn, .turn = turn, .object = &sync_objects_[turn.object]});
}

unsigned Execution::choose(std::size_t alternatives) {
  if (!is_proving()) return choices.value(choices.below(alternatives)) % alternatives;
  if (alternatives == 1) return 0;
  await({.kind = Operation::Kind::choice, .alternatives = static_cast<int>(alternatives)});
  return plan_.proof->alternative();
}

void Execution::time_out(Nanoseconds deadline) {
  // So that it cannot overflow.
  time_skipped_ += std::clamp<Nanoseconds>(deadline - running_->clock, 0, 2 * haste);
  if (running_->clock_depth > 0) running_->clock = std::max(running_->clock, deadline);
}

Nanoseconds Execution::read_own_clock() {
  if (running_->clock_depth == 0) running_->clock_depth = running_->calls.size();
  if (plan_.sightings && plan_.proof->is_news()) {
    List<Frame> frames = current_frames();
    std::uint64_t hash = 0;
    for (const Frame& frame : frames) hash = Choices::mixed(hash + frame.code);
    plan_.sightings->clock_reads.try_emplace(hash, std::move(frames));
  }
  return running_->clock;
}

// The first alternative is what happens if no signal ever comes.
Execution::Awakening Execution::foresee_awakening(Nanoseconds deadline, bool may_be_spurious) {
  if (!is_proving()) {
    const bool is_spurious = may_be_spurious && !is_watching() && choices.oddity(odds_of_spurious_wake);
    return is_spurious ? Awakening::spurious : Awakening::signalled;
  }
  List<Awakening> ways;
  if (deadline != never) ways.push_back(Awakening::timed_out);
  ways.push_back(Awakening::signalled);
  if (may_be_spurious) ways.push_back(Awakening::spurious);
  const Awakening way = ways[choose(ways.size())];
  if (way == Awakening::timed_out) time_out(deadline);
  return way;
}

void Execution::resume_late(Nanoseconds deadline) {
  if (is_proving() && deadline != never && running_->clock_depth > 0 && choose(2) == 1) time_out(deadline);
}

void Execution::join_queue(Address object) {
  if (!is_proving()) return;
  take_turn({object});
  running_->queued_on = object;
  running_->was_queued = true;
}

bool Execution::wait_for_lock(Address lock, Nanoseconds deadline) {
  if (!is_proving()) return block({Event::Kind::wait, lock}, deadline);
  time_out(deadline);
  record({Event::Kind::time_out, lock});
  return false;
}

void Execution::sleep_until(Nanoseconds deadline) {
  step();
  if (is_proving() && deadline != never) return time_out(deadline);
  block({Event::Kind::wait}, deadline);
}

void Execution::join(const Thread& finished) {
  running_->now.join(finished.now);
  note_lasting_change();
  if (is_proving()) plan_.proof->memory().mark(*running_);
}

bool Execution::futex_still_holds(Address word, Word seen) {
  if (!is_proving()) return true;
  take_turn({word});
  // A version stands in for the object that the waiter has just read.
  const auto [object, expected] = is_in_waiter_pool(word) || running_->waits_by_proxy
                                      ? running_->last_read
                                      : std::pair(Span{word, sizeof(std::uint32_t)}, seen);
  const int location = plan_.proof->memory().location_of(object.first, object.size);
  if (location == no_index) give_up_proof(ProofGap::mixed_sizes);
  return plan_.proof->memory().catch_up(*running_, location) == expected;
}

void Execution::prepare_exit() {
  if (!is_proving()) return yield();
  if (plan_.proof->stage() == Stage::exiting) return;
  note_lasting_change();
  await({.kind = Operation::Kind::exit});
}

// In a proof the others go on, since what they announce may open other branches.
void Execution::discard() {
  if (is_proving()) {
    note_lasting_change();
    await({.kind = Operation::Kind::discard});
  }
  end(std::nullopt, Cause::assumption_fails);
}

}  // namespace fenceline::simulator
