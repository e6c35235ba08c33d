// Mutexes, condition variables, semaphores and barriers. None of them blocks for real.
#include <pthread.h>
#include <semaphore.h>

#include <cerrno>

#include "simulator/runtime/hook.hpp"

namespace fenceline::simulator {
namespace {

using Kind = Event::Kind;
using Role = Turn::Role;
using Need = Turn::Need;

// A deadline for the calls that do not wait.
constexpr Nanoseconds at_once = INT64_MIN;

// The type that glibc gives a mutex when it destroys it.
constexpr int destroyed = -1;

// Gives 0 once `is_free`, and else the error of a call that has given up.
template <class IsFree>
int wait_until(Execution& execution, const volatile void* object, Nanoseconds deadline, IsFree is_free) {
  while (!is_free()) {
    if (deadline == at_once) {
      ++execution.running().spins;
      return EBUSY;
    }
    if (!execution.wait_for_lock(address_of(object), deadline)) return ETIMEDOUT;
  }
  return 0;
}

void acquired(Execution& execution, const volatile void* object, SyncObject& sync) {
  Thread& thread = execution.running();
  thread.now.join(sync.released);
  thread.spins = std::exchange(sync.last_owner, &thread) == &thread ? thread.spins + 1 : 0;
  execution.record({Kind::lock, address_of(object)});
}

void release(Execution& execution, const volatile void* object, View& released) {
  released.join(execution.running().now);
  execution.record({Kind::unlock, address_of(object)});
  execution.wake(address_of(object));
}

int take(Execution& execution, const volatile void* object, int type, Nanoseconds deadline) {
  if (type == destroyed) execution.fail(Failure::crash, Cause::uses_destroyed_mutex);
  SyncObject& mutex = execution.sync_object(address_of(object));
  const bool is_mine = mutex.owner == &execution.running();
  if (is_mine && type == PTHREAD_MUTEX_ERRORCHECK && deadline != at_once) return EDEADLK;
  if (!is_mine || type != PTHREAD_MUTEX_RECURSIVE)
    if (const int error = wait_until(execution, object, deadline, [&] { return mutex.count == 0; })) return error;
  mutex.owner = &execution.running();
  ++mutex.count;
  execution.running().now.join(mutex.released_by_readers);
  acquired(execution, object, mutex);
  return 0;
}

int give_back(Execution& execution, const volatile void* object, int type) {
  SyncObject& lock = execution.sync_object(address_of(object));
  if (type == destroyed) execution.fail(Failure::crash, Cause::uses_destroyed_mutex);
  const auto reader = std::ranges::find(lock.readers, &execution.running());
  if (reader != lock.readers.end()) {
    lock.readers.erase(reader);
  } else if (lock.owner != &execution.running()) {
    if (type != PTHREAD_MUTEX_NORMAL) return EPERM;
    execution.fail(Failure::crash, Cause::unlocks_foreign_mutex);
  }
  release(execution, object, lock.owner ? lock.released : lock.released_by_readers);
  if (--lock.count == 0) lock.owner = nullptr;
  return 0;
}

int type_of(const pthread_mutex_t* mutex) {
  if (mutex->__data.__kind == destroyed) return destroyed;
  const int type = mutex->__data.__kind & 3;
  return type == PTHREAD_MUTEX_ADAPTIVE_NP ? PTHREAD_MUTEX_NORMAL : type;
}

// Of a spinlock, or of a lock for readers and writers.
int type_of(const volatile void* /*lock*/) { return PTHREAD_MUTEX_NORMAL; }

int lock_in_turn(Execution& execution, auto* object, Nanoseconds deadline) {
  // Only a normal mutex keeps its own owner waiting.
  const bool is_at_once = execution.is_proving() && type_of(object) != PTHREAD_MUTEX_NORMAL &&
                          execution.sync_object(address_of(object)).owner == &execution.running();
  const bool is_recursive = is_at_once && type_of(object) == PTHREAD_MUTEX_RECURSIVE;
  execution.take_turn({address_of(object), Role::takes, is_recursive ? Need::nothing : Need::no_holder,
                       deadline == never && !is_at_once});
  return take(execution, object, type_of(object), deadline);
}

int lock(auto* object, Nanoseconds deadline) {
  return enter([=](Execution& execution) { return lock_in_turn(execution, object, deadline); });
}

int unlock(auto* object) {
  return enter([=](Execution& execution) {
    execution.take_turn({address_of(object), Role::gives_back});
    return give_back(execution, object, type_of(object));
  });
}

int lock_shared(const void* object, Nanoseconds deadline) {
  return enter([=](Execution& execution) {
    execution.take_turn({address_of(object), Role::takes, Need::no_owner, deadline == never});
    SyncObject& lock = execution.sync_object(address_of(object));
    if (const int error = wait_until(execution, object, deadline, [&] { return !lock.owner; })) return error;
    ++lock.count;
    lock.readers.push_back(&execution.running());
    acquired(execution, object, lock);
    return 0;
  });
}

int wait_for_signal(pthread_cond_t* condition, pthread_mutex_t* mutex, Nanoseconds deadline) {
  return enter([=](Execution& execution) {
    execution.step();
    execution.sync_object(address_of(condition));
    using enum Execution::Awakening;
    const Execution::Awakening how = execution.foresee_awakening(deadline, true);
    if (how == signalled) execution.join_queue(address_of(condition));
    execution.take_turn_at_once({address_of(mutex), Role::gives_back});
    if (const int error = give_back(execution, mutex, type_of(mutex))) return error;
    bool in_time = how != timed_out;
    if (how == signalled) {
      in_time = execution.block({Kind::wait, address_of(condition)}, deadline);
      execution.resume_late(deadline);
    } else {
      execution.record({in_time ? Kind::wake_spuriously : Kind::time_out, address_of(condition)});
    }
    lock_in_turn(execution, mutex, never);
    return in_time ? 0 : ETIMEDOUT;
  });
}

int signal(pthread_cond_t* condition, int most) {
  return enter([=](Execution& execution) {
    execution.take_turn({address_of(condition), Role::notifies});
    execution.sync_object(address_of(condition));
    execution.record({.kind = Kind::notify,
                      .address = address_of(condition),
                      .other_thread = execution.wake(address_of(condition), most)});
    return 0;
  });
}

// The count stays in the real semaphore, which therefore needs no hook to set it up.
int take_permit(sem_t* semaphore, Nanoseconds deadline) {
  const int error = enter([=](Execution& execution) {
    execution.take_turn({address_of(semaphore), Role::takes, Need::permit, deadline == never, true});
    SyncObject& sync = execution.sync_object(address_of(semaphore));
    const int result = wait_until(execution, semaphore, deadline, [=] { return sem_trywait(semaphore) == 0; });
    if (result == 0) acquired(execution, semaphore, sync);
    if (result == 0) execution.note_count(address_of(semaphore), -1);
    return result;
  });
  if (error != 0) errno = error == EBUSY ? EAGAIN : error;
  return error == 0 ? 0 : -1;
}

}  // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name, bugprone-macro-parentheses)

// A function that does `work` in a simulated thread, and is the library's elsewhere.
#define SIMULATE(name, parameters, arguments, work) \
  HOOK int name parameters { return simulated ? (work) : REAL(name) arguments; }

using Mutex = pthread_mutex_t*;
using SharedMutex = pthread_rwlock_t*;
using Condition = pthread_cond_t*;
using Time = const timespec*;

SIMULATE(pthread_mutex_lock, (Mutex m) noexcept, (m), lock(m, never))
SIMULATE(pthread_mutex_trylock, (Mutex m) noexcept, (m), lock(m, at_once))
SIMULATE(pthread_mutex_timedlock, (Mutex m, Time t) noexcept, (m, t), lock(m, deadline_of(t)))
SIMULATE(pthread_mutex_clocklock, (Mutex m, clockid_t c, Time t) noexcept, (m, c, t), lock(m, deadline_of(t)))
SIMULATE(pthread_mutex_unlock, (Mutex m) noexcept, (m), unlock(m))

SIMULATE(pthread_spin_lock, (pthread_spinlock_t * s) noexcept, (s), lock(s, never))
SIMULATE(pthread_spin_trylock, (pthread_spinlock_t * s) noexcept, (s), lock(s, at_once))
SIMULATE(pthread_spin_unlock, (pthread_spinlock_t * s) noexcept, (s), unlock(s))

SIMULATE(pthread_rwlock_wrlock, (SharedMutex m) noexcept, (m), lock(m, never))
SIMULATE(pthread_rwlock_trywrlock, (SharedMutex m) noexcept, (m), lock(m, at_once))
SIMULATE(pthread_rwlock_timedwrlock, (SharedMutex m, Time t) noexcept, (m, t), lock(m, deadline_of(t)))
SIMULATE(pthread_rwlock_clockwrlock, (SharedMutex m, clockid_t c, Time t) noexcept, (m, c, t), lock(m, deadline_of(t)))
SIMULATE(pthread_rwlock_rdlock, (SharedMutex m) noexcept, (m), lock_shared(m, never))
SIMULATE(pthread_rwlock_tryrdlock, (SharedMutex m) noexcept, (m), lock_shared(m, at_once))
SIMULATE(pthread_rwlock_timedrdlock, (SharedMutex m, Time t) noexcept, (m, t), lock_shared(m, deadline_of(t)))
SIMULATE(pthread_rwlock_clockrdlock, (SharedMutex m, clockid_t c, Time t) noexcept, (m, c, t),
         lock_shared(m, deadline_of(t)))
SIMULATE(pthread_rwlock_unlock, (SharedMutex m) noexcept, (m), unlock(m))

SIMULATE(pthread_cond_wait, (Condition v, Mutex m), (v, m), wait_for_signal(v, m, never))
SIMULATE(pthread_cond_timedwait, (Condition v, Mutex m, Time t), (v, m, t), wait_for_signal(v, m, deadline_of(t)))
SIMULATE(pthread_cond_clockwait, (Condition v, Mutex m, clockid_t c, Time t), (v, m, c, t),
         wait_for_signal(v, m, deadline_of(t)))
SIMULATE(pthread_cond_signal, (Condition v) noexcept, (v), signal(v, 1))
SIMULATE(pthread_cond_broadcast, (Condition v) noexcept, (v), signal(v, INT32_MAX))

SIMULATE(sem_wait, (sem_t * s), (s), take_permit(s, never))
SIMULATE(sem_trywait, (sem_t * s) noexcept, (s), take_permit(s, at_once))
SIMULATE(sem_timedwait, (sem_t * s, Time t), (s, t), take_permit(s, deadline_of(t)))
SIMULATE(sem_clockwait, (sem_t * s, clockid_t c, Time t), (s, c, t), take_permit(s, deadline_of(t)))

HOOK int pthread_mutex_destroy(pthread_mutex_t* mutex) noexcept {
  if (simulated)
    enter([=](Execution& execution) {
      execution.take_turn({address_of(mutex)});
      if (execution.sync_object(address_of(mutex)).count > 0)
        execution.fail(Failure::crash, Cause::destroys_locked_mutex);
    });
  return REAL(pthread_mutex_destroy)(mutex);
}

HOOK int sem_post(sem_t* semaphore) noexcept {
  if (simulated)
    enter([=](Execution& execution) {
      execution.take_turn({.object = address_of(semaphore), .role = Role::gives_back, .is_semaphore = true});
      release(execution, semaphore, execution.sync_object(address_of(semaphore)).released);
      execution.note_count(address_of(semaphore), 1);
    });
  return REAL(sem_post)(semaphore);
}

HOOK int pthread_barrier_init(pthread_barrier_t* barrier, const pthread_barrierattr_t* attributes,
                              unsigned count) noexcept {
  if (simulated) enter([=](Execution& execution) { execution.sync_object(address_of(barrier)) = {.goal = count}; });
  return REAL(pthread_barrier_init)(barrier, attributes, count);
}

HOOK int pthread_barrier_wait(pthread_barrier_t* barrier) noexcept {
  if (!simulated) return REAL(pthread_barrier_wait)(barrier);
  return enter([=](Execution& execution) {
    execution.take_turn({address_of(barrier)});
    SyncObject& sync = execution.sync_object(address_of(barrier));
    if (sync.goal == 0) execution.end(std::nullopt, Cause::foreign_barrier);
    sync.released_by_readers.join(execution.running().now);
    const bool is_last = ++sync.count % sync.goal == 0;
    if (is_last) {
      sync.released = sync.released_by_readers;
      execution.wake(address_of(barrier));
    } else {
      execution.block({Kind::wait, address_of(barrier)});
    }
    execution.running().now.join(sync.released);
    return is_last ? PTHREAD_BARRIER_SERIAL_THREAD : 0;
  });
}

// NOLINTEND(readability-inconsistent-declaration-parameter-name, bugprone-macro-parentheses)

}  // namespace fenceline::simulator
