#include "machine/scheduler.hpp"

#include <pthread.h>
#include <sched.h>

#include <csignal>
#include <ctime>

#ifdef __linux__
#include <sys/prctl.h>
#endif

namespace fenceline {

double thread_cpu_seconds() {
  timespec time{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return static_cast<double>(time.tv_sec) + static_cast<double>(time.tv_nsec) * 1e-9;
}

void abandon_thread(std::thread& thread) {
#ifdef __linux__
  const sched_param lowest{};
  pthread_setschedparam(thread.native_handle(), SCHED_IDLE, &lowest);
#endif
  thread.detach();
}

void end_with_parent() {
#ifdef __linux__
  prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
}

}  // namespace fenceline
