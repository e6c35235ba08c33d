// A queue for one producer and one consumer. It passes every run on x86, and it has a bug that ARM can show.
// Try `fenceline check`, `explain` and `fix` on this file.
#include <array>
#include <atomic>
#include <cassert>
#include <thread>

class Queue {
 public:
  void push(int item) {
    const unsigned tail = tail_.load(std::memory_order_relaxed);
    while (tail - head_.load(std::memory_order_acquire) == slots_.size()) std::this_thread::yield();
    slots_[tail % slots_.size()] = item;
    tail_.store(tail + 1, std::memory_order_relaxed);
  }

  int pop() {
    const unsigned head = head_.load(std::memory_order_relaxed);
    while (tail_.load(std::memory_order_acquire) == head) std::this_thread::yield();
    const int item = slots_[head % slots_.size()];
    head_.store(head + 1, std::memory_order_release);
    return item;
  }

 private:
  std::array<int, 2> slots_{};
  std::atomic<unsigned> head_{0};
  std::atomic<unsigned> tail_{0};
};

int main() {
  Queue queue;
  std::thread producer([&] {
    for (int item = 1; item <= 3; ++item) queue.push(item);
  });
  for (int expected = 1; expected <= 3; ++expected) {
    [[maybe_unused]] const int item = queue.pop();
    assert(item == expected);
  }
  producer.join();
}
