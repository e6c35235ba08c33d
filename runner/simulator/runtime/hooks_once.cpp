// call_once, static locals and shared exceptions.
#include <pthread.h>

#include "simulator/runtime/hook.hpp"

namespace fenceline::simulator {
namespace {

// glibc's mark in a pthread_once_t.
constexpr int once_is_done = 2;

// Until no other thread is running the initialiser.
void begin_once(const void* flag) {
  enter([=](Execution& execution) {
    execution.take_turn({address_of(flag), Turn::Role::takes, Turn::Need::no_owner});
    SyncObject& once = execution.sync_object(address_of(flag));
    while (once.owner) execution.block({Event::Kind::wait, address_of(flag)});
    once.owner = &execution.running();
    execution.running().now.join(once.released);
  });
}

void end_once(const void* flag, bool has_initialised) {
  enter([=](Execution& execution) {
    execution.take_turn_at_once({address_of(flag), has_initialised ? Turn::Role::changes : Turn::Role::gives_back});
    SyncObject& once = execution.sync_object(address_of(flag));
    once.owner = nullptr;
    if (has_initialised) once.released = execution.running().now;
    execution.wake(address_of(flag));
  });
}

// libstdc++ counts the owners of an exception out of our sight, and the last one destroys it.
void pass_exception_on() {
  static const char all_exceptions = 0;
  if (!simulated) return;
  enter([](Execution& execution) {
    execution.take_turn_at_once({address_of(&all_exceptions)});
    execution.pass_through(address_of(&all_exceptions));
  });
}

}  // namespace

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name)
HOOK int pthread_once(pthread_once_t* flag, void (*initialise)()) {
  if (!simulated) return REAL(pthread_once)(flag, initialise);
  begin_once(flag);
  const bool is_needed = *flag != once_is_done;
  try {
    if (is_needed) initialise();
  } catch (...) {
    end_once(flag, true);
    throw;
  }
  *flag = once_is_done;
  end_once(flag, is_needed);
  return 0;
}

// The compiler declares these itself, so they need other names here.
HOOK int acquire_guard(char* guard) asm("__cxa_guard_acquire");
HOOK void release_guard(char* guard) asm("__cxa_guard_release");
HOOK void abort_guard(char* guard) asm("__cxa_guard_abort");
HOOK void end_catch() asm("__cxa_end_catch");
HOOK void release_exception(void* pointer) asm("_ZNSt15__exception_ptr13exception_ptr10_M_releaseEv");

int acquire_guard(char* guard) {
  if (!simulated) return REAL_NAMED(acquire_guard, "__cxa_guard_acquire")(guard);
  begin_once(guard);
  if (*guard == 0) return 1;
  end_once(guard, false);
  return 0;
}

void release_guard(char* guard) {
  if (!simulated) return REAL_NAMED(release_guard, "__cxa_guard_release")(guard);
  // The compiler's own test of the guard is an acquire load of this byte.
  enter([=](Execution& execution) {
    execution.atomic(
        {address_of(guard), 1, MemoryOrder::release, [](Word /*old*/, Word now) { return now; }, false, 1});
  });
  end_once(guard, true);
}

void abort_guard(char* guard) {
  simulated ? end_once(guard, true) : REAL_NAMED(abort_guard, "__cxa_guard_abort")(guard);
}

void end_catch() {
  pass_exception_on();
  REAL_NAMED(end_catch, "__cxa_end_catch")();
}

void release_exception(void* pointer) {
  pass_exception_on();
  REAL_NAMED(release_exception, "_ZNSt15__exception_ptr13exception_ptr10_M_releaseEv")(pointer);
}

}  // namespace fenceline::simulator
