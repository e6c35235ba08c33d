// What a program says to ThreadSanitizer or to a model checker.
//
// An annotation of synchronisation is trusted only if some of the program is out of our sight. Otherwise we see the
// synchronisation itself, and the annotation could only hide that it is too weak.
#include "simulator/runtime/hook.hpp"

namespace fenceline::simulator {

namespace {

// From <sanitizer/tsan_interface.h>.
constexpr unsigned is_read_lock = 1 << 3;
constexpr unsigned is_try_lock = 1 << 4;
constexpr unsigned try_lock_failed = 1 << 5;

template <class Work>
void if_trusted(const void* object, Work work) {
  if (!simulated || simulated->plan().sees_all_code) return;
  give_up_proof(ProofGap::unseen_code);
  enter([&](Execution& execution) { work(execution, execution.sync_object(address_of(object))); });
}

void acquire(const void* object) {
  if_trusted(object, [](Execution& execution, SyncObject& sync) { execution.running().now.join(sync.released); });
}

void release(const void* object) {
  if_trusted(object, [](Execution& execution, SyncObject& sync) { sync.released.join(execution.running().now); });
}

}  // namespace

// NOLINTBEGIN(bugprone-reserved-identifier): the tools choose these names

HOOK void __VERIFIER_assume(int holds) {
  if (holds == 0 && simulated) enter([](Execution& execution) { execution.discard(); });
}

HOOK void __tsan_acquire(void* object) { acquire(object); }
HOOK void __tsan_release(void* object) { release(object); }
HOOK void AnnotateHappensAfter(const char* /*file*/, int /*line*/, void* object) { acquire(object); }
HOOK void AnnotateHappensBefore(const char* /*file*/, int /*line*/, void* object) { release(object); }

// The thread waits here, because the lock's own spinning would never let its holder run.
HOOK void __tsan_mutex_pre_lock(void* mutex, unsigned flags) {
  if_trusted(mutex, [=](Execution& execution, SyncObject& lock) {
    execution.step();
    const auto is_taken = [&] { return (flags & is_read_lock) != 0 ? lock.owner != nullptr : lock.count > 0; };
    while ((flags & is_try_lock) == 0 && lock.owner != &execution.running() && is_taken())
      execution.block({Event::Kind::wait, address_of(mutex)});
  });
}

HOOK void __tsan_mutex_post_lock(void* mutex, unsigned flags, int /*recursion*/) {
  if ((flags & try_lock_failed) != 0) return;
  if_trusted(mutex, [=](Execution& execution, SyncObject& lock) {
    Thread& thread = execution.running();
    ++lock.count;
    thread.now.join(lock.released);
    if ((flags & is_read_lock) == 0) {
      lock.owner = &thread;
      thread.now.join(lock.released_by_readers);
    }
    execution.record({Event::Kind::lock, address_of(mutex)});
  });
}

HOOK int __tsan_mutex_pre_unlock(void* mutex, unsigned flags) {
  if_trusted(mutex, [=](Execution& execution, SyncObject& lock) {
    execution.step();
    ((flags & is_read_lock) != 0 ? lock.released_by_readers : lock.released).join(execution.running().now);
    if (lock.count > 0 && --lock.count == 0) lock.owner = nullptr;
    execution.record({Event::Kind::unlock, address_of(mutex)});
    execution.wake(address_of(mutex));
  });
  return 1;
}

// Before a call of a lock that does not announce itself, and with 0 after it: see driver/foreign_locks.hpp.
HOOK void fenceline_use_foreign_lock(Address lock) {
  if (!simulated) return;
  give_up_proof(ProofGap::unseen_code);
  enter([=](Execution& execution) {
    execution.pass_through_foreign_lock();
    if (lock != 0) execution.step();
    execution.running().foreign_lock = lock;
    execution.pass_through_foreign_lock();
  });
}

#define IGNORED_HOOK(name) \
  HOOK void name() {}
IGNORED_HOOK(__tsan_mutex_create)
IGNORED_HOOK(__tsan_mutex_destroy)
IGNORED_HOOK(__tsan_mutex_post_unlock)
IGNORED_HOOK(__tsan_mutex_pre_signal)
IGNORED_HOOK(__tsan_mutex_post_signal)
IGNORED_HOOK(__tsan_mutex_pre_divert)
IGNORED_HOOK(__tsan_mutex_post_divert)

// NOLINTEND(bugprone-reserved-identifier)

}  // namespace fenceline::simulator
