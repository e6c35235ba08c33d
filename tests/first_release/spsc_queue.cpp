// A queue for one producer and one consumer, whose state lives partly on the heap.
#include <atomic>
#include <optional>
#include <vector>

#include "machine.hpp"

namespace {

class Queue {
 public:
  bool push(int item) {
    const unsigned tail = tail_.load(std::memory_order_relaxed);
    if (tail - head_.load(std::memory_order_acquire) == slots_.size()) return false;
    slots_[tail % slots_.size()] = item;
    tail_.store(tail + 1, std::memory_order_release);  // publishes the slot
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
  std::vector<int> slots_ = std::vector<int>(2);
  std::atomic<unsigned> head_{0};
  std::atomic<unsigned> tail_{0};
};

struct Handover {
  Queue queue;
  int received = -1;
};

TEST(Queue, TheConsumerNeverSeesAnUnwrittenSlot) {
  const auto histogram = fenceline::run<Handover>(
      {.forbidden = {0}}, [](Handover& h) { return h.received; }, [](Handover& h) { h.queue.push(42); },
      [](Handover& h) { h.received = h.queue.pop().value_or(-1); });
  EXPECT_TRUE(fenceline::never(histogram));
  EXPECT_EQ(histogram.count({42}) + histogram.count({-1}), histogram.iterations) << histogram.text;
}

}  // namespace
