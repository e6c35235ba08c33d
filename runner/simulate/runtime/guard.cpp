#include "simulate/runtime/guard.hpp"

#include <unistd.h>

#include <cstring>
#include <stdexcept>

#include "simulate/runtime/hook.hpp"

namespace fenceline::simulation {
namespace {

constexpr long tick_nanoseconds = 250'000'000;
constexpr int ticks_in_second = 4;
constexpr int silent_ticks_allowed = 2 * ticks_in_second;
constexpr std::size_t handler_stack_size = 1 << 18;

std::array<int, 7> handled_signals() { return {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGABRT, SIGRTMAX}; }

int ticks_allowed = 0;
volatile int ticks = 0;
int silent_ticks = 0;
std::uint64_t calls_at_last_tick = 0;

const char* cause_of(int signal) {
  switch (signal) {
    case SIGABRT: return "it aborts";
    case SIGFPE: return "it divides by zero";
    case SIGSEGV:
    case SIGBUS: return "it uses a null or wild address, or overflows its stack";
    default: return "it reaches a trap or an illegal instruction";
  }
}

void on_tick(Execution& execution) {
  const std::uint64_t calls = hook_calls;
  silent_ticks = std::exchange(calls_at_last_tick, calls) == calls ? silent_ticks + 1 : 0;
  ticks = ticks + 1;
  if (silent_ticks >= silent_ticks_allowed && simulated) {
    simulated = nullptr;
    execution.end(std::nullopt,
                  "a thread has stood for 2 s in a call that the simulation does not know, or in a loop that touches "
                  "no shared memory");
  }
  if (ticks > ticks_allowed) execution.is_overdue = true;
}

void on_signal(int signal) {
  Execution* execution = current_execution;
  if (signal == SIGRTMAX) return execution ? on_tick(*execution) : void();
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
  action.sa_flags = SA_ONSTACK | SA_RESTART;
  for (std::size_t i = 0; i < earlier_.size(); ++i) sigaction(handled_signals()[i], &action, &earlier_[i]);

  ticks_allowed = static_cast<int>(std::min(seconds, 1e8) * ticks_in_second);
  sigevent event{};
  event.sigev_notify = SIGEV_THREAD_ID;
  event.sigev_signo = SIGRTMAX;
  event._sigev_un._tid = gettid();
  if (timer_create(CLOCK_MONOTONIC, &event, &timer_) != 0)
    throw std::runtime_error("the simulation cannot start its timer");
  const itimerspec period{{0, tick_nanoseconds}, {0, tick_nanoseconds}};
  timer_settime(timer_, 0, &period, nullptr);
}

Guard::~Guard() {
  timer_delete(timer_);
  for (std::size_t i = 0; i < earlier_.size(); ++i) sigaction(handled_signals()[i], &earlier_[i], nullptr);
  sigaltstack(&earlier_stack_, nullptr);
}

void Guard::begin_execution() { ticks = 0; }

// NOLINTNEXTLINE(bugprone-reserved-identifier): glibc's name
HOOK void __assert_fail(const char* claim, const char* file, unsigned line, const char* function) noexcept {
  if (!simulated) REAL(__assert_fail)(claim, file, line, function);
  enter([=](Execution& execution) { execution.fail(Failure::assertion, claim); });
  __builtin_unreachable();
}

}  // namespace fenceline::simulation
