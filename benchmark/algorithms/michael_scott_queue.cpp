// Two threads add to Michael and Scott's queue, and a third takes twice. No node is used again.
#include <atomic>
#include <cassert>
#include <thread>

using enum std::memory_order;

struct Node {
  int value = 0;
  std::atomic<Node*> next{nullptr};
};

Node dummy;
std::atomic<Node*> head{&dummy}, tail{&dummy};

void enqueue(int value) {
  auto* node = new Node{value};
  while (true) {
    Node* last = tail.load(acquire);
    Node* next = last->next.load(acquire);
    if (last != tail.load(acquire)) continue;
    if (next) {
      tail.compare_exchange_strong(last, next, release, relaxed);
    } else if (last->next.compare_exchange_weak(next, node, release, relaxed)) {
      tail.compare_exchange_strong(last, node, release, relaxed);
      return;
    }
  }
}

int dequeue() {
  while (true) {
    Node* first = head.load(acquire);
    Node* last = tail.load(acquire);
    Node* next = first->next.load(acquire);
    if (first != head.load(acquire)) continue;
    if (!next) return 0;
    if (first == last) {
      tail.compare_exchange_strong(last, next, release, relaxed);
    } else if (head.compare_exchange_weak(first, next, release, relaxed)) {
      return next->value;
    }
  }
}

int main() {
  int sum = 0;
  {
    const std::jthread a(enqueue, 1), b(enqueue, 2), c([&] { sum = dequeue() + dequeue(); });
  }
  while (const int value = dequeue()) sum += value;
  assert(sum == 3);
}
