// A queue for one producer and one consumer, whose state lives partly on the heap.
#pragma once

#include <atomic>
#include <fenceline/gtest.hpp>
#include <optional>
#include <vector>

template <std::memory_order publish>
class Queue {
 public:
  explicit Queue(std::size_t capacity) : slots_(capacity) {}

  bool push(int item) {
    const unsigned tail = tail_.load(std::memory_order_relaxed);
    if (tail - head_.load(std::memory_order_acquire) == slots_.size()) return false;
    slots_[tail % slots_.size()] = item;
    tail_.store(tail + 1, publish);  // only a release publishes the slot
    return true;
  }

  std::optional<int> pop() {
    const unsigned head = head_.load(std::memory_order_relaxed);
    if (head == tail_.load(std::memory_order_acquire)) return std::nullopt;
    const int item = slots_[head % slots_.size()];
    head_.store(head + 1, std::memory_order_release);  // hands the slot back
    return item;
  }

 private:
  std::vector<int> slots_;
  std::atomic<unsigned> head_{0};
  std::atomic<unsigned> tail_{0};
};

// The consumer should get 42 or nothing, and never an unwritten slot's 0.
template <std::memory_order publish>
fenceline::Histogram hand_over() {
  struct Handover {
    explicit Handover(std::size_t capacity) : queue(capacity) {}
    Queue<publish> queue;
    int received = -1;
  };
  return fenceline::run<Handover>(
      {.forbidden = {0}}, fenceline::built_with(2U), [](Handover& h) { return h.received; },
      [](Handover& h) { h.queue.push(42); }, [](Handover& h) { h.received = h.queue.pop().value_or(-1); });
}
