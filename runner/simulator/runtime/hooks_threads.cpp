// Starting and ending threads.
#include <pthread.h>
#include <sched.h>
#include <sys/syscall.h>
#include <unistd.h>
#include <unwind.h>

#include <cerrno>
#include <climits>
#include <csignal>

#include "simulator/runtime/hook.hpp"

namespace fenceline::simulator {
namespace {

using Destructor = void (*)(void*);
std::array<Destructor, PTHREAD_KEYS_MAX> key_destructors{};

Cleanup next_thread_local(Execution& execution) {
  List<Cleanup>& cleanups = execution.running().cleanups;
  if (cleanups.empty()) return {};
  const Cleanup last = cleanups.back();
  cleanups.pop_back();
  return last;
}

// A destructor may set its key again, and POSIX then gives it only a few more rounds.
Cleanup next_specific(Execution& execution) {
  for (int round = 0; round < PTHREAD_DESTRUCTOR_ITERATIONS; ++round)
    for (auto& [key, specific] : execution.running().specifics) {
      if (!specific.value || !key_destructors.at(key) || specific.times_destroyed != round) continue;
      ++specific.times_destroyed;
      return {key_destructors.at(key), std::exchange(specific.value, nullptr)};
    }
  return {};
}

void run_cleanups(Cleanup (*next)(Execution&)) {
  for (Cleanup cleanup; (cleanup = enter(next)).function;) cleanup.function(cleanup.argument);
}

int join(pthread_t handle, void** result) {
  return enter([=](Execution& execution) {
    execution.step();
    Thread* thread = execution.thread_with(handle);
    if (!thread || thread->is_detached) return EINVAL;
    if (thread == &execution.running()) return EDEADLK;
    while (thread->state < Thread::State::finished)
      execution.block({.kind = Event::Kind::join, .address = address_of(thread), .other_thread = thread->number});
    execution.join(*thread);
    thread->state = Thread::State::gone;
    if (result) *result = thread->value;
    return 0;
  });
}

}  // namespace

void destroy_thread_locals() { run_cleanups(next_thread_local); }

void leave_thread(void* result) {
  destroy_thread_locals();
  run_cleanups(next_specific);
  enter([=](Execution& execution) {
    execution.running().value = result;
    execution.finish_thread();
  });
  __builtin_unreachable();
}

// NOLINTBEGIN(bugprone-reserved-identifier, readability-inconsistent-declaration-parameter-name)

HOOK int pthread_create(pthread_t* handle, const pthread_attr_t* attributes, void* (*start)(void*),
                        void* argument) noexcept {
  if (!simulated) return REAL(pthread_create)(handle, attributes, start, argument);
  int state = PTHREAD_CREATE_JOINABLE;
  if (attributes) pthread_attr_getdetachstate(attributes, &state);
  enter([=](Execution& execution) {
    Thread& thread = execution.spawn(start, argument);
    thread.is_detached = state == PTHREAD_CREATE_DETACHED;
    *handle = thread.fiber->handle;
    execution.step();
  });
  return 0;
}

HOOK int pthread_join(pthread_t handle, void** result) {
  return simulated ? join(handle, result) : REAL(pthread_join)(handle, result);
}

HOOK int pthread_detach(pthread_t handle) noexcept {
  if (!simulated) return REAL(pthread_detach)(handle);
  Thread* thread = simulated->thread_with(handle);
  if (!thread) return ESRCH;
  thread->is_detached = true;
  if (thread->state == Thread::State::finished) thread->state = Thread::State::gone;
  return 0;
}

HOOK void pthread_exit(void* result) {
  if (!simulated) REAL(pthread_exit)(result);
  // Unwinding runs the destructors on the thread's stack.
  static thread_local _Unwind_Exception exit{};
  _Unwind_ForcedUnwind(
      &exit,
      [](int, _Unwind_Action actions, _Unwind_Exception_Class, _Unwind_Exception*, _Unwind_Context*, void* value) {
        if ((actions & _UA_END_OF_STACK) != 0) leave_thread(value);
        return _URC_NO_REASON;
      },
      result);
  leave_thread(result);
}

HOOK pid_t fork() noexcept {
  refuse(Cause::forks);
  return REAL(fork)();
}

HOOK int pthread_cancel(pthread_t handle) {
  refuse(Cause::cancels_thread);
  return REAL(pthread_cancel)(handle);
}

HOOK int pthread_kill(pthread_t handle, int signal) noexcept {
  refuse(Cause::signals_thread);
  return REAL(pthread_kill)(handle, signal);
}

HOOK int sched_yield() noexcept {
  if (!simulated) return REAL(sched_yield)();
  enter([](Execution& execution) { execution.yield(); });
  return 0;
}

HOOK pid_t gettid() noexcept { return simulated ? getpid() + simulated->running().number : REAL(gettid)(); }

HOOK int __cxa_thread_atexit_impl(void (*function)(void*), void* argument, void* module) {
  if (!simulated) return REAL(__cxa_thread_atexit_impl)(function, argument, module);
  simulated->running().cleanups.push_back({function, argument});
  return 0;
}

HOOK int pthread_key_create(pthread_key_t* key, Destructor destructor) noexcept {
  const int error = REAL(pthread_key_create)(key, destructor);
  if (error == 0) key_destructors.at(*key) = destructor;
  return error;
}

HOOK int pthread_key_delete(pthread_key_t key) noexcept {
  if (simulated) simulated->forget_key(key);
  return REAL(pthread_key_delete)(key);
}

HOOK int pthread_setspecific(pthread_key_t key, const void* value) noexcept {
  if (!simulated) return REAL(pthread_setspecific)(key, value);
  simulated->running().specifics[key].value = const_cast<void*>(value);
  return 0;
}

HOOK void* pthread_getspecific(pthread_key_t key) noexcept {
  return simulated ? simulated->running().specifics[key].value : REAL(pthread_getspecific)(key);
}

// NOLINTEND(bugprone-reserved-identifier, readability-inconsistent-declaration-parameter-name)

}  // namespace fenceline::simulator
