#include "simulator/runtime/execution.hpp"

#include <utility>

#include "simulator/runtime/heap.hpp"

namespace fenceline::simulator {

[[gnu::tls_model("initial-exec")]] __thread Execution* simulated = nullptr;
Execution* volatile current_execution = nullptr;

// Where libstdc++ counts the threads in atomic::wait, if the program has any.
extern char waiter_pool[] asm("_ZZNSt8__detail18__waiter_pool_base6_S_forEPKvE3__w")
    __attribute__((weak, visibility("default")));

namespace {

// Each of its entries has a count of waiters, and then a version that stands in for objects which are no futex.
constexpr std::size_t waiter_entry_size = 128;
constexpr std::size_t waiter_pool_size = 16 * waiter_entry_size;
// A loop of plain accesses must let the others run too.
constexpr unsigned accesses_per_step = 512;
// Shadowing more of a freed block would only cost time; a later use is found by its address.
constexpr std::size_t longest_checked_free = 1 << 14;
// But a proof has to find a use that came first.
constexpr std::size_t longest_proved_free = 1 << 20;
// Looking for load buffering is quadratic.
constexpr std::uint64_t longest_watched_sample = 20'000;
// A program makes its lasting objects first, and a trace names them by the line that did.
constexpr std::size_t first_blocks_traced = 2000;
constexpr std::size_t first_readings_traced = 2000;

Event::Kind kind_of(const AtomicAccess& access) {
  if (!access.change) return Event::Kind::load;
  return access.reads ? Event::Kind::update : Event::Kind::store;
}

std::uint64_t hash_of(Address address, Word value) {
  return Choices::mixed(Choices::mixed(address + static_cast<std::uint64_t>(value >> 64)) +
                        static_cast<std::uint64_t>(value));
}

}  // namespace

bool is_in_waiter_pool(Address address) {
  return waiter_pool && Span{address_of(waiter_pool), waiter_pool_size}.holds(address);
}

void Execution::end(std::optional<Failure> failure, Cause cause, std::string_view claim) {
  ending_.failure = failure;
  ending_.cause = cause;
  ending_.claim.assign(claim.begin(), claim.end());
  ending_.is_in_order = !has_stale_access_ || !has_weak_order_;
  ending_.is_hasty = time_skipped_ > haste;
  for (const Thread& thread : threads_)
    if (thread.state == Thread::State::blocked) ending_.waits.push_back(thread.last_wait);
  switch_fiber(*running_->fiber, caller_);
  __builtin_unreachable();
}

void Execution::fail(Failure failure, Cause cause, std::string_view claim) {
  record({Event::Kind::fail});
  end(failure, cause, claim);
}

void Execution::exit(int status) {
  // The system keeps only the low byte.
  if (const int kept = status & 0xff) fail(Failure::assertion, Cause::bad_exit, std::to_string(kept));
  if (is_proving()) prepare_exit();
  ending_.leaves_threads = std::ranges::any_of(
      threads_, [&](const Thread& thread) { return &thread != running_ && thread.state < Thread::State::finished; });
  end();
}

bool Execution::is_traced(const Event& event, std::uint64_t number) {
  using Kind = Event::Kind;
  if (std::ranges::find(plan_.wanted, number) != plan_.wanted.end()) return true;
  if (event.kind == Kind::read || event.kind == Kind::write || event.kind == Kind::free) return false;
  if (event.kind == Kind::allocate && plan_.trace->blocks.size() < first_blocks_traced) return true;
  // One line can do something else for another thread or value, and that may be the step that a failure needs.
  std::uint64_t context = context_of(running_->caller);
  if (plan_.trace->contexts.size() < first_readings_traced)
    context = Choices::mixed(context + running_->number) + static_cast<std::uint64_t>(event.result.read);
  const bool is_first = operation_of(event.kind) && plan_.trace->contexts.emplace(context, true).second;
  return is_first || number >= plan_.first_traced;
}

void Execution::record(const Event& event, bool is_last) {
  const std::uint64_t number = ++ending_.events;
  if (!plan_.trace || (!is_last && !is_traced(event, number))) return;
  Event& traced = (event.kind == Event::Kind::allocate ? plan_.trace->blocks : plan_.trace->events).emplace_back(event);
  traced.number = number;
  traced.thread = running_->number;
  traced.context = context_of(running_->caller);
  traced.frames = running_->frames = current_frames();
  for (const Thread& thread : threads_)
    for (const Frame& frame : thread.frames)
      if (frame.stack_pointer <= event.address && event.address < frame.top && thread.fiber->stack.holds(event.address))
        traced.home = frame;
}

void Execution::check_not_freed(const Event& event) {
  if (freed_.empty() || plan_.ignores_races) return;
  const auto after = freed_.upper_bound(event.address);
  if (after == freed_.begin()) return;
  const auto& [first, block] = *std::prev(after);
  if (event.address - first >= block.size) return;
  ending_.rival = block.event;
  record(event, true);
  end(Failure::data_race, event.kind == Event::Kind::free ? Cause::freed_twice : Cause::used_after_free);
}

void Execution::check_frame(const Event& event) {
  running_->live_from = running_->stack_in_use;
  const std::size_t slot = slot_of_stack(event.address);
  if (slot >= threads_.size() || plan_.ignores_races) return;
  if (is_proving() && slot != running_->slot) note_loan(event, slot);
  const Thread& owner = threads_[slot];
  const Address live_from = plan_.sees_all_code ? owner.live_from : owner.stack_in_use;
  if (owner.state < Thread::State::finished && event.address >= live_from) return;
  record(event, true);
  end(Failure::crash, Cause::dead_frame);
}

bool Execution::check_access(const Event& event, Moment moment, bool writes, bool is_atomic) {
  // To the letter, an object must outlive a relaxed store to it even if that store was seen. Nobody means that.
  const auto is_settled = [this, &event](Address address) {
    const bool ends_object = event.kind == Event::Kind::free || running_->fiber->stack.holds(address);
    if (!ends_object) return false;
    return is_proving() ? plan_.proof->memory().has_seen_last_store(*running_, address)
                        : memory_.has_seen_last_store(*running_, address);
  };
  const bool is_cut = event.kind == Event::Kind::free && !is_proving();
  const std::size_t size = is_cut ? std::min(event.size, longest_checked_free) : event.size;
  const bool is_excused =
      !plan_.excused.empty() && std::ranges::find(plan_.excused, context_of(running_->caller)) != plan_.excused.end();
  const auto finding = races_.check({moment, ending_.events + 1, writes, is_atomic, is_excused}, running_->now,
                                    event.address, size, is_settled);
  if (finding.rival && !plan_.ignores_races) {
    ending_.rival = finding.rival->event;
    record(event, true);
    end(Failure::data_race);
  }
  if (finding.touches_atomic && writes && !is_atomic) forget_atomics(event.address, event.size);
  return finding.follows_plain_write;
}

void Execution::forget_atomics(Address address, std::size_t size) {
  is_proving() ? plan_.proof->memory().forget(address, size) : memory_.forget(address, size);
}

void Execution::pass_through(Address object) {
  View& released = sync_objects_[object].released;
  running_->now.join(released);
  released = running_->now;
}

void Execution::access(Event::Kind kind, Address address, std::size_t size) {
  if (++running_->accesses % (is_watching() ? 1 : accesses_per_step) == 0) {
    // Steps are far apart here, and a watch should not be.
    idle_steps_ += is_watching() ? 0 : accesses_per_step / 8;
    step();
  }
  Event& event = plain_access_;
  event.kind = kind;
  event.address = address;
  event.size = size;
  const bool is_own = running_->fiber->stack.holds(address);
  if (!is_own) check_not_freed(event);
  check_frame(event);
  // A lock may call the program back, to test a condition.
  pass_through_foreign_lock();
  check_access(event, running_->tick(), kind != Event::Kind::read, false);
  pass_through_foreign_lock();
  record(event);
  if (kind != Event::Kind::read && !is_own) note_progress();
  note_hidden_access(bytes_at(address), size, kind != Event::Kind::read);
}

void Execution::allocated(Address address, std::size_t size) {
  note_lasting_change();
  if (is_proving()) plan_.proof->note_allocation(*running_, {address, size});
  forget_atomics(address, size);
  lowest_block_ = std::min(lowest_block_, address);
  highest_block_ = std::max(highest_block_, address + size);
  record({Event::Kind::allocate, address, size});
}

void Execution::mapped(Address address, std::size_t size) {
  races_.forget(address, size);
  sync_objects_.erase(sync_objects_.lower_bound(address), sync_objects_.lower_bound(address + size));
  allocated(address, size);
}

bool Execution::freed(Address address, std::size_t size) {
  if (size > longest_proved_free) give_up_proof(ProofGap::large_block);
  access(Event::Kind::free, address, size);
  note_lasting_change();
  return freed_.insert({address, {size, ending_.events}}).second;
}

SyncObject& Execution::sync_object(Address address) {
  check_not_freed({Event::Kind::read, address, 1});
  return sync_objects_[address];
}

MemoryOrder Execution::imposed_order(Event::Kind kind) const {
  if (plan_.is_all_seq_cst) return MemoryOrder::seq_cst;
  const auto is_within = [&](Address code) {
    return running_->caller - 1 == code ||
           std::ranges::find(running_->calls, code + 1, &Call::from) != running_->calls.end();
  };
  MemoryOrder order = MemoryOrder::relaxed;
  for (const Strengthening& change : plan_.strengthenings)
    if (operation_of(kind) == change.operation && is_within(change.code.operation) && is_within(change.code.order))
      order = stronger_of(order, change.order);
  return order;
}

AtomicResult Execution::access_memory(const AtomicAccess& access, Moment moment) {
  Sightings* const sightings = plan_.sightings;
  const bool watches = sightings && !sightings->buffering_race && !is_in_waiter_pool(access.address) &&
                       (is_proving() || ending_.events < longest_watched_sample);
  if (watches) buffering_.before(*running_, access.address);
  const AtomicResult result =
      is_proving() ? plan_.proof->access(*running_, access) : memory_.access(*running_, moment, access);
  if (!watches) return result;
  const std::uint64_t context = context_of(running_->caller);
  if (!sightings->accesses.contains(context)) sightings->accesses[context] = current_frames();
  if (const auto load = buffering_.after(*running_, access, result.written.has_value(), context))
    sightings->buffering_race = {*load, context};
  return result;
}

AtomicResult Execution::atomic(AtomicAccess access) {
  Event event{.kind = kind_of(access), .address = access.address, .size = access.size, .written_order = access.order};
  if (access.expected) event.written_failure_order = access.failure_order;
  const MemoryOrder imposed = imposed_order(event.kind);
  access.order = stronger_of(access.order, imposed);
  access.failure_order = stronger_of(access.failure_order, failure_order_of(imposed));
  // The library owes the program every wake-up and no synchronisation, however its own counting is written.
  const bool is_library_count = is_in_waiter_pool(access.address);
  if (is_library_count && is_proving()) {
    // As if there were always a waiter. futex_still_holds does the version's work.
    if (access.change && (access.address - address_of(waiter_pool)) % waiter_entry_size == 0)
      running_->is_in_library_wait = value_after(access, 0) == 1;
    return {.read = 1};
  }
  if (is_library_count) {
    access.order = access.failure_order = MemoryOrder::relaxed;
    order_in_time();
  }
  if (is_proving()) await_access(access);
  check_not_freed(event);
  check_frame(event);
  access.takes_newest |= is_library_count || reads_newest_ || is_watching();
  access.event = ending_.events + 1;
  const Moment moment = running_->tick();
  event.result = access_memory(access, moment);
  if (is_library_count) order_in_time();

  const AtomicResult& result = event.result;
  if (is_proving()) running_->last_read = {{access.address, access.size}, result.read};
  event.order = access.expected && !result.written ? access.failure_order : access.order;
  event.failed_spuriously = running_->failed_spuriously = !result.written && access.expected == result.read;
  const bool is_set_up = check_access(event, moment, result.written.has_value(), true);
  // An exchange may be meant as a store.
  const bool uses_value = access.reads && (!result.written || access.expected || *result.written != access.operand);
  if (!is_set_up && uses_value && result.is_initial && lowest_block_ <= access.address &&
      access.address < highest_block_ && is_junk(&result.read, access.size)) {
    record(event, true);
    end(Failure::crash, Cause::never_written);
  }
  record(event);
  const bool changes = result.written && *result.written != result.read;
  if (changes) note_change(hash_of(access.address, *result.written) - hash_of(access.address, result.read));
  if (changes && access.address == parked_.address) parked_.is_due = *result.written == parked_.expected;
  has_stale_access_ |= result.missed_event != 0;
  has_weak_order_ |= event.order != MemoryOrder::seq_cst;
  running_->spins = changes || (result.is_news && !result.written) ? 0 : running_->spins + 1;
  return result;
}

void Execution::fence(MemoryOrder written) {
  const MemoryOrder order = stronger_of(written, imposed_order(Event::Kind::fence));
  if (is_proving()) {
    await({.kind = Operation::Kind::fence, .access = {.order = order}});
  } else {
    memory_.fence(*running_, order);
  }
  record({.kind = Event::Kind::fence, .order = order, .written_order = written});
}

}  // namespace fenceline::simulator
