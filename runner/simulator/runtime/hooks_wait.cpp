// From GCC 16 on, atomic::wait, latches and semaphores call into libstdc++, whose loads are not instrumented. These
// stand in for its four functions. They hand back no value, so the header loads one itself, where we see it.
#include "simulator/runtime/hook.hpp"

#define PREPARE_SYMBOL "_ZNSt8__detail11__wait_args19_M_setup_proxy_waitEPKv"
#define WAIT_SYMBOL "_ZNSt8__detail11__wait_implEPKvRNS_16__wait_args_baseE"
#define WAIT_UNTIL_SYMBOL \
  "_ZNSt8__detail17__wait_until_implEPKvRNS_16__wait_args_baseERKNSt6chrono8durationIlSt5ratioILl1ELl1000000000EEEE"
#define NOTIFY_SYMBOL "_ZNSt8__detail13__notify_implEPKvbRKNS_16__wait_args_baseE"

namespace fenceline::simulator {

// Both as <bits/atomic_wait.h> lays them out.
struct WaitRequest {
  std::uint32_t flags;
  int order;
  std::uint64_t old;
  void* state;
  const void* watched;
};

struct WaitAnswer {
  std::uint64_t value;
  bool has_value : 1;
  bool timed_out : 1;
};

namespace {

constexpr std::uint32_t must_not_block = 8;

// Watched in place of any object that is no int. A proof needs none, and compares the object itself.
std::uint32_t version = 0;

Word use_version(Execution& execution, Word (*change)(Word, Word)) {
  if (execution.is_proving()) return 0;
  execution.order_in_time();
  const AtomicResult result = execution.atomic(
      {.address = address_of(&version), .size = sizeof version, .change = change, .takes_newest = true});
  execution.order_in_time();
  return result.read;
}

WaitAnswer wait_for_change(const void* object, const WaitRequest& request, Nanoseconds deadline) {
  const bool is_by_proxy = request.watched == &version;
  const Address word = address_of(simulated->is_proving() ? object : request.watched);
  const auto old = static_cast<std::uint32_t>(request.old);
  const bool is_over = enter([&](Execution& execution) {
    if ((request.flags & must_not_block) != 0) {
      execution.step();
      if (is_by_proxy && execution.is_proving()) return false;
      return execution.atomic({.address = word, .size = sizeof old, .takes_newest = true}).read != old;
    }
    execution.running().is_in_library_wait = true;
    execution.running().waits_by_proxy = is_by_proxy;
    const int result = wait_on_futex(execution, word, old, deadline);
    execution.running().is_in_library_wait = execution.running().waits_by_proxy = false;
    return result != -ETIMEDOUT;
  });
  return {0, false, !is_over};
}

}  // namespace

HOOK bool library_prepare(WaitRequest* request, const void* object) asm(PREPARE_SYMBOL);
HOOK bool library_prepare(WaitRequest* request, const void* object) {
  if (!simulated) return REAL_NAMED(library_prepare, PREPARE_SYMBOL)(request, object);
  request->watched = &version;
  request->old = enter([](Execution& execution) { return use_version(execution, nullptr); });
  return true;
}

HOOK WaitAnswer library_wait(const void* object, WaitRequest* request) asm(WAIT_SYMBOL);
HOOK WaitAnswer library_wait(const void* object, WaitRequest* request) {
  return simulated ? wait_for_change(object, *request, never) : REAL_NAMED(library_wait, WAIT_SYMBOL)(object, request);
}

HOOK WaitAnswer library_wait_until(const void* object, WaitRequest* request,
                                   const Nanoseconds* time) asm(WAIT_UNTIL_SYMBOL);
HOOK WaitAnswer library_wait_until(const void* object, WaitRequest* request, const Nanoseconds* time) {
  if (!simulated) return REAL_NAMED(library_wait_until, WAIT_UNTIL_SYMBOL)(object, request, time);
  const timespec deadline{*time / second, *time % second};
  return wait_for_change(object, *request, deadline_of(&deadline));
}

HOOK void library_notify(const void* object, bool wakes_all, const WaitRequest* request) asm(NOTIFY_SYMBOL);
HOOK void library_notify(const void* object, bool wakes_all, const WaitRequest* request) {
  if (!simulated) return REAL_NAMED(library_notify, NOTIFY_SYMBOL)(object, wakes_all, request);
  enter([=](Execution& execution) {
    execution.step();
    use_version(execution, [](Word old, Word /*operand*/) { return old + 1; });
    wake_futex(execution, address_of(object), wakes_all ? INT32_MAX : 1);
    if (!execution.is_proving()) wake_futex(execution, address_of(&version), INT32_MAX);
  });
}

}  // namespace fenceline::simulator
