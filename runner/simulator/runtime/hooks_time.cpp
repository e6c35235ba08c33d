// Clocks, sleeps and futexes, all in simulated time.
#include <linux/futex.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <unistd.h>

#include <cerrno>
#include <cstdarg>
#include <ctime>

#include "simulator/runtime/hook.hpp"

namespace fenceline::simulator {
namespace {

// Every clock starts here, in every execution.
constexpr Nanoseconds epoch = 1'700'000'000 * second;

Nanoseconds nanoseconds_in(const timespec& time) {
  return time.tv_sec >= never / second / 2 ? never / 2 : time.tv_sec * second + time.tv_nsec;
}

Nanoseconds read_clock() {
  return epoch + enter([](Execution& execution) {
           ++execution.running().spins;
           execution.step();
           return execution.read_clock();
         });
}

int sleep_until(Nanoseconds deadline) {
  enter([=](Execution& execution) { execution.sleep_until(deadline); });
  return 0;
}

int sleep_for(Nanoseconds duration) { return sleep_until(simulated->now() + duration); }

long futex(Address word, int operation, std::uint32_t value, const timespec* time) {
  const int result = enter([=](Execution& execution) {
    switch (operation & FUTEX_CMD_MASK) {
      case FUTEX_WAIT:
        return wait_on_futex(execution, word, value, time ? execution.now() + nanoseconds_in(*time) : never);
      case FUTEX_WAIT_BITSET: return wait_on_futex(execution, word, value, time ? deadline_of(time) : never);
      case FUTEX_WAKE:
      case FUTEX_WAKE_BITSET:
        return wake_futex(execution, word, static_cast<int>(std::min<std::uint32_t>(value, INT32_MAX)));
      default: execution.end(std::nullopt, Cause::unknown_futex_operation);
    }
  });
  if (result < 0) errno = -result;
  return std::max(result, -1);
}

}  // namespace

// The kernel compares with the newest store.
int wait_on_futex(Execution& execution, Address word, std::uint32_t expected, Nanoseconds deadline) {
  execution.step();
  // atomic::wait loads again after any return, so a proof can leave out the returns that only lead to that.
  const bool is_hidden = execution.is_proving() && execution.running().is_in_library_wait;
  const Word seen =
      is_hidden ? expected : execution.atomic({.address = word, .size = sizeof expected, .takes_newest = true}).read;
  if (seen != expected) return -EAGAIN;
  const bool may_be_spurious = execution.is_proving() && !is_hidden;
  if (const auto how = execution.foresee_awakening(deadline, may_be_spurious); how != Execution::Awakening::signalled) {
    const bool is_spurious = how == Execution::Awakening::spurious;
    execution.record({is_spurious ? Event::Kind::wake_spuriously : Event::Kind::time_out, word});
    return is_spurious ? 0 : -ETIMEDOUT;
  }
  if (!execution.futex_still_holds(word, seen)) return -EAGAIN;
  if (!execution.block({Event::Kind::wait, word}, deadline)) return -ETIMEDOUT;
  execution.running().now.join(execution.futex_view(word));
  return 0;
}

int wake_futex(Execution& execution, Address word, int most) {
  execution.take_turn({word, Turn::Role::notifies}, false);
  execution.futex_view(word).join(execution.running().now);
  const int woken = execution.wake(word, most);
  execution.record({.kind = Event::Kind::notify, .address = word, .other_thread = woken});
  return woken;
}

Nanoseconds deadline_of(const timespec* time) {
  const Nanoseconds moment = nanoseconds_in(*time);
  return moment == never / 2 ? never : moment - epoch;
}

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)

HOOK int clock_gettime(clockid_t clock, timespec* time) noexcept {
  if (!simulated) return REAL(clock_gettime)(clock, time);
  const Nanoseconds now = read_clock();
  *time = {now / second, now % second};
  return 0;
}

HOOK int gettimeofday(timeval* time, void* zone) noexcept {
  if (!simulated) return REAL(gettimeofday)(time, zone);
  const Nanoseconds now = read_clock();
  *time = {now / second, now % second / 1000};
  return 0;
}

HOOK time_t time(time_t* copy) noexcept {
  const time_t now = simulated ? read_clock() / second : REAL(time)(nullptr);
  if (copy) *copy = now;
  return now;
}

HOOK int timespec_get(timespec* time, int base) noexcept { return clock_gettime(CLOCK_REALTIME, time) == 0 ? base : 0; }

HOOK int nanosleep(const timespec* time, timespec* rest) {
  return simulated ? sleep_for(nanoseconds_in(*time)) : REAL(nanosleep)(time, rest);
}

HOOK int clock_nanosleep(clockid_t clock, int flags, const timespec* time, timespec* rest) {
  if (!simulated) return REAL(clock_nanosleep)(clock, flags, time, rest);
  return (flags & TIMER_ABSTIME) != 0 ? sleep_until(deadline_of(time)) : sleep_for(nanoseconds_in(*time));
}

HOOK int usleep(useconds_t microseconds) {
  return simulated ? sleep_for(Nanoseconds{microseconds} * 1000) : REAL(usleep)(microseconds);
}
HOOK unsigned sleep(unsigned seconds) { return simulated ? sleep_for(seconds * second) : REAL(sleep)(seconds); }

// atomic::wait, latches and futures come this way.
HOOK long syscall(long number, ...) noexcept {
  std::array<long, 6> words{};
  va_list list;
  va_start(list, number);
  for (long& word : words) word = va_arg(list, long);  // NOLINT(clang-analyzer-valist.Uninitialized): va_start is above
  va_end(list);
  if (simulated && number == SYS_gettid) return gettid();
  if (number == SYS_membarrier) refuse(Cause::membarrier);
  if (simulated && number == SYS_futex)
    return futex(words[0], static_cast<int>(words[1]), words[2], reinterpret_cast<const timespec*>(bytes_at(words[3])));
  give_up_proof(number == SYS_getrandom ? ProofGap::randomness : ProofGap::unknown_call);
  return REAL(syscall)(number, words[0], words[1], words[2], words[3], words[4], words[5]);
}

// NOLINTEND(readability-inconsistent-declaration-parameter-name)

}  // namespace fenceline::simulator
