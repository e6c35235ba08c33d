// C11's threads. glibc builds them on pthreads with the same layouts, but by inner calls that pass our hooks by.
#include <pthread.h>
#include <sched.h>
#include <threads.h>

#include <cerrno>
#include <cstdlib>

#include "simulator/runtime/hook.hpp"

namespace fenceline::simulator {
namespace {

int status_of(int error) {
  if (error == EBUSY) return thrd_busy;
  if (error == ETIMEDOUT) return thrd_timedout;
  return error == 0 ? thrd_success : thrd_error;
}

pthread_mutex_t* posix(mtx_t* mutex) { return reinterpret_cast<pthread_mutex_t*>(mutex); }
pthread_cond_t* posix(cnd_t* condition) { return reinterpret_cast<pthread_cond_t*>(condition); }

struct Start {
  thrd_start_t function;
  void* argument;
};

void* run_and_free(void* start) {
  const Start own = *static_cast<Start*>(start);
  delete static_cast<Start*>(start);
  return bytes_at(own.function(own.argument));
}

}  // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)

HOOK int thrd_create(thrd_t* thread, thrd_start_t function, void* argument) {
  return status_of(pthread_create(thread, nullptr, run_and_free, new Start{function, argument}));
}

HOOK int thrd_join(thrd_t thread, int* status) {
  void* result = nullptr;
  const int error = pthread_join(thread, &result);
  if (status) *status = static_cast<int>(address_of(result));
  return status_of(error);
}

HOOK int thrd_detach(thrd_t thread) { return status_of(pthread_detach(thread)); }
HOOK void thrd_exit(int status) { pthread_exit(bytes_at(status)); }
HOOK void thrd_yield() { sched_yield(); }
HOOK int thrd_sleep(const timespec* time, timespec* rest) { return nanosleep(time, rest); }
HOOK int mtx_lock(mtx_t* mutex) { return status_of(pthread_mutex_lock(posix(mutex))); }
HOOK int mtx_trylock(mtx_t* mutex) { return status_of(pthread_mutex_trylock(posix(mutex))); }
HOOK int mtx_timedlock(mtx_t* mutex, const timespec* time) {
  return status_of(pthread_mutex_timedlock(posix(mutex), time));
}
HOOK int mtx_unlock(mtx_t* mutex) { return status_of(pthread_mutex_unlock(posix(mutex))); }
HOOK int cnd_signal(cnd_t* condition) { return status_of(pthread_cond_signal(posix(condition))); }
HOOK int cnd_broadcast(cnd_t* condition) { return status_of(pthread_cond_broadcast(posix(condition))); }
HOOK int cnd_wait(cnd_t* condition, mtx_t* mutex) {
  return status_of(pthread_cond_wait(posix(condition), posix(mutex)));
}

HOOK int cnd_timedwait(cnd_t* condition, mtx_t* mutex, const timespec* time) {
  return status_of(pthread_cond_timedwait(posix(condition), posix(mutex), time));
}

HOOK void call_once(once_flag* flag, void (*function)()) { pthread_once(&flag->__data, function); }
HOOK int tss_create(tss_t* key, tss_dtor_t destructor) { return status_of(pthread_key_create(key, destructor)); }
HOOK void tss_delete(tss_t key) { pthread_key_delete(key); }
HOOK void mtx_destroy(mtx_t* mutex) { pthread_mutex_destroy(reinterpret_cast<pthread_mutex_t*>(mutex)); }
HOOK int tss_set(tss_t key, void* value) { return status_of(pthread_setspecific(key, value)); }
HOOK void* tss_get(tss_t key) { return pthread_getspecific(key); }

// NOLINTEND(readability-inconsistent-declaration-parameter-name)

}  // namespace fenceline::simulator
