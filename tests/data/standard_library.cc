// A correct program that uses every kind of synchronisation in the standard library.
#include <link.h>
#include <pthread.h>

#include <atomic>
#include <barrier>
#include <cassert>
#include <condition_variable>
#include <future>
#include <iostream>
#include <latch>
#include <semaphore>
#include <shared_mutex>
#include <thread>

using namespace std::chrono_literals;

extern int fresh;
thread_local std::string own = "a string too long to be stored in place";

template <class First, class Second>
void together(First first, Second second) {
  const std::jthread other(first);
  second();
}

template <class Give, class Take>
void hand_over(Give give, Take take) {
  int parcel = 0;
  together([&] { parcel = 1, give(); }, [&] { take(), assert(parcel == 1); });
}

template <class Value>
void wait_and_notify() {
  std::atomic<Value> flag{};
  hand_over([&] { flag.store(1, std::memory_order_release), flag.notify_one(); }, [&] { flag.wait(0, std::memory_order_acquire); });
}

template <int words>
void wide_atomic() {
  struct alignas(16) Wide {
    long word[words];
  };
  std::atomic<Wide> wide{};
  const auto add = [&] {
    Wide old = wide.load();
    while (!wide.compare_exchange_weak(old, {{old.word[0] + 1, old.word[1] + 1}})) {
    }
  };
  together(add, add);
  assert(wide.load().word[1] == 2);
}

void waits() {
  wait_and_notify<int>();
  wait_and_notify<char>();
  std::latch latch(1);
  hand_over([&] { latch.count_down(); }, [&] { latch.wait(); });
  std::binary_semaphore permit(0);
  hand_over([&] { permit.release(); }, [&] { assert(permit.try_acquire_for(60s)); });
  assert(!permit.try_acquire_for(1h));
  std::barrier barrier(2);
  hand_over([&] { barrier.arrive_and_wait(); }, [&] { barrier.arrive_and_wait(); });
  std::promise<void> promise;
  auto future = promise.get_future();
  hand_over([&] { std::this_thread::sleep_for(2s), promise.set_value(); }, [&] { future.wait(); });
}

void locks() {
  std::recursive_timed_mutex mutex;
  std::condition_variable_any changed;
  bool ready = false;
  hand_over([&] { (std::lock_guard(mutex), std::lock_guard(mutex), ready = true), changed.notify_all(); },
            [&] {
              std::unique_lock lock(mutex);
              while (!changed.wait_for(lock, 1ms, [&] { return ready; })) {
              }
            });
  std::shared_mutex shared;
  together([&] { (std::lock_guard(shared), ready = false); }, [&] { (std::shared_lock(shared), std::cout << ready << std::endl); });
}

void ownership() {
  const auto use = [text = std::make_shared<std::string>(own)]() mutable {
    static const std::string once = *text;
    assert(own == once);
    own += "!";
    text.reset();
  };
  together(use, use);
  auto thrower = std::async([] { throw std::runtime_error(own); });
  try {
    thrower.get();
  } catch (const std::exception& error) {
    assert(error.what()[0] == 'a');
  }
  const std::jthread stoppable([](const std::stop_token& token) {
    while (!token.stop_requested()) std::this_thread::sleep_for(10ms);
  });
  pthread_t leaver{};
  void* result = nullptr;
  pthread_create(&leaver, nullptr, [](void* value) -> void* { pthread_exit(value); }, &fresh);
  pthread_join(leaver, &result);
  assert(result == &fresh);
  // Some unwinders walk the loaded modules like this for every exception.
  dl_iterate_phdr([](dl_phdr_info*, std::size_t, void*) { return 0; }, nullptr);
}

int main() {
  assert(fresh++ == 7);
  waits();
  locks();
  ownership();
  wide_atomic<2>();
  wide_atomic<4>();
}
