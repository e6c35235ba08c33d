#include "simulator/runtime/guard.hpp"

#include <sys/syscall.h>
#include <unistd.h>

#include <atomic>
#include <cstring>

#include "base/support/errors.hpp"
#include "simulator/runtime/hook.hpp"

namespace fenceline::simulator {
namespace {

constexpr long tick_nanoseconds = 250'000'000;
constexpr int ticks_in_second = 4;
constexpr int silent_ticks_allowed = 2 * ticks_in_second;
constexpr std::size_t handler_stack_size = 1 << 18;

std::array<int, 7> handled_signals() { return {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGABRT, SIGRTMAX}; }

std::atomic<int> ticks_allowed = 0;
std::atomic<int> ticks = 0;
std::atomic<pid_t> watched_thread = 0;

Cause cause_of(int signal) {
  switch (signal) {
    case SIGABRT: return Cause::aborts;
    case SIGFPE: return Cause::divides_by_zero;
    case SIGSEGV:
    case SIGBUS: return Cause::wild_address;
    default: return Cause::trap;
  }
}

// A thread, since a timer's signal would cut the program's own system calls short. It keeps out of the C library,
// whose memory may be wound back at any moment.
void* watch(void* /*nothing*/) {
  std::uint64_t calls = 0;
  for (int silent_ticks = 0;; ++ticks) {
    timespec tick{0, tick_nanoseconds};
    syscall(SYS_ppoll, nullptr, 0, &tick, nullptr, 0);
    const std::uint64_t now = hook_calls;
    silent_ticks = std::exchange(calls, now) == now && current_execution ? silent_ticks + 1 : 0;
    if (ticks > ticks_allowed) is_overdue = true;
    if (const pid_t thread = watched_thread; thread != 0 && silent_ticks >= silent_ticks_allowed)
      syscall(SYS_tgkill, getpid(), thread, SIGRTMAX);
  }
}

void on_silence(Execution& execution) {
  if (!std::exchange(simulated, nullptr)) return;
  execution.note_whereabouts();
  execution.end(std::nullopt, Cause::silent_thread);
}

void on_signal(int signal) {
  Execution* execution = current_execution;
  if (signal == SIGRTMAX) return execution ? on_silence(*execution) : void();
  if (!execution) {
    std::signal(signal, SIG_DFL);
    raise(signal);
    return;
  }
  simulated = nullptr;
  execution->fail(Failure::crash, cause_of(signal));
}

}  // namespace

Guard::Guard(double seconds) {
  static char* const handler_stack = reserve_pages(handler_stack_size);
  const stack_t stack{handler_stack, 0, handler_stack_size};
  sigaltstack(&stack, &earlier_stack_);
  struct sigaction action {};
  action.sa_handler = on_signal;
  // A handler that ends an execution never returns, so it must not block its signal.
  action.sa_flags = SA_ONSTACK | SA_RESTART | SA_NODEFER;
  for (std::size_t i = 0; i < earlier_.size(); ++i) sigaction(handled_signals()[i], &action, &earlier_[i]);

  ticks_allowed = static_cast<int>(std::min(seconds, 1e8) * ticks_in_second);
  watched_thread = gettid();
  static pthread_t watcher{};
  if (watcher == pthread_t{} && pthread_create(&watcher, nullptr, watch, nullptr) != 0)
    throw EnvironmentError("the simulation cannot start a thread");
}

Guard::~Guard() {
  watched_thread = 0;
  for (std::size_t i = 0; i < earlier_.size(); ++i) sigaction(handled_signals()[i], &earlier_[i], nullptr);
  sigaltstack(&earlier_stack_, nullptr);
}

void Guard::begin_execution() {
  ticks = 0;
  is_overdue = false;
}

// The fibers share one mask, and the guard needs its signals.
// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
HOOK int pthread_sigmask(int how, const sigset_t* wanted, sigset_t* earlier) noexcept {
  return REAL(pthread_sigmask)(how, simulated ? nullptr : wanted, earlier);
}

HOOK int sigprocmask(int how, const sigset_t* wanted, sigset_t* earlier) noexcept {
  return REAL(sigprocmask)(how, simulated ? nullptr : wanted, earlier);
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)

// NOLINTNEXTLINE(bugprone-reserved-identifier): glibc's name
HOOK void __assert_fail(const char* claim, const char* file, unsigned line, const char* function) noexcept {
  if (!simulated) REAL(__assert_fail)(claim, file, line, function);
  enter([=](Execution& execution) { execution.fail(Failure::assertion, Cause::none, claim); });
  __builtin_unreachable();
}

}  // namespace fenceline::simulator
