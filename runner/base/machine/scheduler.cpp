#include "base/machine/scheduler.hpp"

#include <pthread.h>
#include <sched.h>
#include <unistd.h>

#include <csignal>
#include <ctime>
#include <future>
#include <memory>
#include <vector>

#ifdef __linux__
#include <sys/prctl.h>

#include <algorithm>

#include "base/machine/quota.hpp"
#endif

namespace fenceline::inline base {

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
#else
  std::thread([parent = getppid()] {
    while (getppid() == parent) std::this_thread::sleep_for(std::chrono::milliseconds(200));
    _exit(1);
  }).detach();
#endif
}

void ask_for_cores([[maybe_unused]] bool fast) {
#ifdef __APPLE__
  pthread_set_qos_class_self_np(fast ? QOS_CLASS_USER_INTERACTIVE : QOS_CLASS_BACKGROUND, 0);
#endif
}

int threads_worth_starting() {
  const double cpus = std::thread::hardware_concurrency();
  return std::max(1, static_cast<int>(std::min(cpus, cpu_quota().value_or(cpus))));
}

void run_in_parallel(int threads, const std::function<void()>& work) {
  using Task = std::packaged_task<void()>;
  constexpr std::size_t stack_size = std::size_t{16} << 20;
  const auto run_task = [](void* task) -> void* {
    (*static_cast<Task*>(task))();
    return nullptr;
  };
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  const std::unique_ptr<pthread_attr_t, int (*)(pthread_attr_t*)> owner(&attributes, pthread_attr_destroy);
  pthread_attr_setstacksize(&attributes, stack_size);
  std::vector<Task> tasks(threads);
  for (Task& task : tasks) task = Task(work);
  std::vector<pthread_t> started;
  started.reserve(threads);
  for (Task& task : tasks) {
    pthread_t thread{};
    if (pthread_create(&thread, &attributes, run_task, &task) == 0) {
      started.push_back(thread);
    } else {
      task();
    }
  }
  for (const pthread_t thread : started) pthread_join(thread, nullptr);
  for (Task& task : tasks) task.get_future().get();
}

}  // namespace fenceline::inline base
